// Parses a column's type, as far as is needed to read a value for it.
import type { FieldDescription } from 'ksqlkit';

export interface Shape {
  /** Such as `DECIMAL` or `ARRAY`. */
  readonly kind: string;
  /** What an ARRAY or a MAP holds. */
  readonly member?: Shape;
  /** The fields of a STRUCT or a row. */
  readonly fields?: ReadonlyMap<string, Shape>;
}

/** `type` is as the server prints it, such as ``ARRAY<STRUCT<`PHOTO` BYTES>>``. */
export function shapeOf(type: string): Shape {
  const tokens: string[] = type.match(/`.*?`(?= )|[A-Z]+|>/g) ?? [];

  function next(): Shape {
    const kind = tokens.shift() ?? '';
    if (!['ARRAY', 'MAP', 'STRUCT'].includes(kind)) return { kind };
    const fields = new Map<string, Shape>();
    let member;
    while (tokens[0] !== undefined && tokens[0] !== '>') {
      if (kind === 'STRUCT') fields.set(tokens.shift()?.slice(1, -1) ?? '', next());
      else member = next();
    }
    tokens.shift();
    return { kind, member, fields };
  }
  return next();
}

export function rowShape(fields: readonly Pick<FieldDescription, 'name' | 'type'>[]): Shape {
  return { kind: 'STRUCT', fields: new Map(fields.map(({ name, type }) => [name, shapeOf(type)])) };
}

/** For a name, an exact match wins and then the upper-case one, as in the client. */
export function partOf(shape: Shape | undefined, name: string): Shape | undefined {
  return shape?.member ?? shape?.fields?.get(name) ?? shape?.fields?.get(name.toUpperCase());
}
