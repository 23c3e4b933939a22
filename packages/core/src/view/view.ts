import type { Row } from '../values/read-row.ts';

/**
 * Filters, sorts and pages the rows of a table. Columns are named as the rows name them.
 *
 * @example
 * const view = { where: { REGION: 'eu' }, orderBy: { SPENT: 'desc' }, limit: 10 };
 */
export interface View<R = Row> {
  /** The conditions that a row must meet, all of them. Each is a value, `null`, or an object of comparisons. */
  readonly where?: { readonly [C in ScalarColumn<R>]?: Condition<NonNullable<R[C]>> | undefined } | undefined;
  /** Nulls come last in both directions, and ties go by the key. Default: by the key. */
  readonly orderBy?: Order<R> | readonly Order<R>[] | undefined;
  /** The most rows to show, up to 1,000. Default: all that meet `where`. */
  readonly limit?: number | undefined;
  /** How many rows to skip. It needs a `limit`. Default 0. */
  readonly offset?: number | undefined;
}

type Scalar = string | number | bigint | boolean | Date | Uint8Array;

type ScalarColumn<R> = {
  [C in keyof R]-?: unknown extends R[C] ? C : NonNullable<R[C]> extends Scalar ? C : never;
}[keyof R];

type Order<R> = { readonly [C in ScalarColumn<R>]?: 'asc' | 'desc' };

/**
 * The forms in which an insert takes a value that is read as `T`. A BIGINT, DECIMAL or TIMESTAMP can be read as a string
 * or a number, so those two also take the other forms of all three. The exact check is made when the view is applied.
 */
type Input<T> = T extends bigint
  ? T | number | `${bigint}`
  : T extends Date
    ? T | number | string
    : T extends Scalar
      ? | T
        | (string extends T ? number | bigint | Date : number extends T ? `${number}` | bigint | Date : never)
      : Scalar;

type Condition<T> =
  | Input<T>
  | null
  | {
      readonly in?: readonly (Input<T> | null)[] | undefined;
      /** Any other value. A null is another value, unless this is `null`. */
      readonly not?: Input<T> | null | undefined;
      readonly gt?: Input<T> | undefined;
      readonly gte?: Input<T> | undefined;
      readonly lt?: Input<T> | undefined;
      readonly lte?: Input<T> | undefined;
      /** Text that a STRING holds, in upper or lower case. No character in it is special. */
      readonly contains?: (T extends Exclude<Scalar, string> ? never : string) | undefined;
    };
