type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only if the two types are one. */
export const same = <A, B>(proof: Same<A, B>) => proof;

/** The same, of a value. */
export declare function typeOf<A>(value: A): { is<B>(proof: Same<A, B>): void };
