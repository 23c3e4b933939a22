export type ParameterValues = Readonly<Record<string, unknown>>;

/** The result of `authorize`, after it has been checked. */
export interface Caller {
  readonly id?: string | undefined;
  readonly parameters?: ParameterValues | undefined;
  /** In epoch milliseconds. */
  readonly expiresAt?: number | undefined;
}

/**
 * True if `parameters` has this name. A class's getter counts, but a member of Object.prototype such as
 * `constructor` does not.
 */
export function supplies(
  parameters: ParameterValues | undefined,
  name: string,
): parameters is ParameterValues {
  if (!parameters) return false;
  return name in Object.prototype ? Object.hasOwn(parameters, name) : name in parameters;
}

export function suppliedValue(parameters: ParameterValues | undefined, name: string): unknown {
  return supplies(parameters, name) ? parameters[name] : undefined;
}
