import { UsageError } from '../base/errors.ts';
import type { ValueOptions } from './options.ts';
import type { Field } from './types.ts';

/** `ORDER_ID` and `order_id` give `orderId`; `orderId` and leading underscores stay. */
export function camelCase(name: string): string {
  const lower = name === name.toUpperCase() ? name.toLowerCase() : name.replace(/^./, (c) => c.toLowerCase());
  return lower.replace(/(?<=[^_ ])[_ ]+([^_ ])/gu, (_, next: string) => next.toUpperCase());
}

/** Pairs each field with its property name in JavaScript. */
export function withKeys<F extends Field>(
  fields: readonly F[],
  names: ValueOptions['names'],
): (F & { key: string })[] {
  const taken = new Map<string, string>();
  return fields.map((field) => {
    const key = names === 'camelCase' ? camelCase(field.name) : field.name;
    const other = taken.get(key);
    if (other !== undefined) {
      throw new UsageError(
        `The columns ${other} and ${field.name} would both be named ${key}. Rename one with AS, or keep exact names.`,
      );
    }
    taken.set(key, field.name);
    return { ...field, key };
  });
}
