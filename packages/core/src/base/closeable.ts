/**
 * The key of the method that `await using` calls. Safari has no `Symbol.asyncDispose`, and code that esbuild
 * or Babel has compiled then looks for the method under this registered symbol.
 */
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = /* @__PURE__ */ (() =>
  (Symbol as Partial<SymbolConstructor>).asyncDispose ?? Symbol.for('Symbol.asyncDispose'))() as never;

/** Makes `await using` call `close()`. */
export abstract class Closeable implements AsyncDisposable {
  abstract close(): Promise<void>;

  [ASYNC_DISPOSE](): Promise<void> {
    return this.close();
  }
}
