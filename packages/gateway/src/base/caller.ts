export type ParameterValues = Readonly<Record<string, unknown>>;

/** An admission that has been checked. */
export interface Caller {
  readonly id?: string | undefined;
  readonly parameters?: ParameterValues | undefined;
  /** In epoch milliseconds. */
  readonly expiresAt?: number | undefined;
}

/** A getter of a class counts, but not what every object inherits, such as `constructor`. */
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
