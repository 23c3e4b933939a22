import { ProtocolError } from '../base/errors.ts';

export const QUOTE = 34;
export const COMMA = 44;
export const MINUS = 45;
export const DOT = 46;
export const COLON = 58;
export const OPEN_BRACKET = 91;
export const CLOSE_BRACKET = 93;
export const OPEN_BRACE = 123;
export const CLOSE_BRACE = 125;
const ZERO = 48;
const BACKSLASH = 92;
const LETTER_N = 110;

/** A position in compact JSON text. Each method reads one thing and moves past it, or throws. */
export class Cursor {
  readonly text: string;
  at = 0;
  /** The cached position of the next backslash, so that most strings need no search for one. */
  #backslash = -1;

  constructor(text: string) {
    this.text = text;
  }

  peek(): number {
    return this.text.charCodeAt(this.at);
  }

  take(code: number): boolean {
    if (this.text.charCodeAt(this.at) !== code) return false;
    this.at++;
    return true;
  }

  expect(code: number): void {
    if (!this.take(code)) this.fail();
  }

  takeText(text: string): boolean {
    // V8 does this faster than `startsWith`.
    if (this.text.slice(this.at, this.at + text.length) !== text) return false;
    this.at += text.length;
    return true;
  }

  /** `pattern` is sticky. Past a few characters this is faster than `takeText`. */
  takeMatch(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  takeNull(): boolean {
    return this.peek() === LETTER_N && this.takeText('null');
  }

  /** Reads one or more digits onto the end of `value`. The result is exact while it is a safe integer. */
  digits(value = 0): number {
    const { text } = this;
    let { at } = this;
    for (let digit; (digit = text.charCodeAt(at) - ZERO) >= 0 && digit <= 9; at++) value = value * 10 + digit;
    if (at === this.at) this.fail();
    this.at = at;
    return value;
  }

  /** Reads an exponent, if one is next. */
  takeExponent(): boolean {
    if ((this.peek() | 32) !== 101) return false;
    this.at++;
    if (!this.take(MINUS)) this.takeText('+');
    this.digits();
    return true;
  }

  string(): string {
    const { text, at: start } = this;
    this.expect(QUOTE);
    const end = text.indexOf('"', start + 1);
    if (this.#backslash < start) {
      const found = text.indexOf('\\', start);
      this.#backslash = found < 0 ? text.length : found;
    }
    if (end >= 0 && end < this.#backslash) {
      this.at = end + 1;
      return text.slice(start + 1, end);
    }
    this.#skipString();
    return this.#parseFrom(start) as string;
  }

  /** Any value, as `JSON.parse` gives it. */
  json(maxDepth: number): unknown {
    const start = this.at;
    this.skip(maxDepth);
    return this.#parseFrom(start);
  }

  /** Moves past any value. */
  skip(maxDepth: number): void {
    for (let depth = 0; this.at < this.text.length;) {
      const code = this.peek();
      const closes = code === CLOSE_BRACKET || code === CLOSE_BRACE;
      if (depth === 0 && (closes || code === COMMA)) break;
      this.at++;
      if (code === QUOTE) this.#skipString();
      else if (closes) depth--;
      else if ((code === OPEN_BRACKET || code === OPEN_BRACE) && ++depth > maxDepth) {
        throw new ProtocolError(`A value nests more than ${maxDepth} deep. Raise limits.depth.`, {
          code: 'limit_exceeded',
        });
      }
    }
  }

  fail(): never {
    const near = this.text.slice(Math.max(this.at - 40, 0), this.at + 40);
    throw new ProtocolError(`A row does not match its column types, near: ${near}`);
  }

  /** Moves from inside a string to just past its closing quote. */
  #skipString(): void {
    const { text } = this;
    let { at } = this;
    for (let code; at < text.length && (code = text.charCodeAt(at)) !== QUOTE;)
      at += code === BACKSLASH ? 2 : 1;
    this.at = at + 1;
  }

  #parseFrom(start: number): unknown {
    try {
      return JSON.parse(this.text.slice(start, this.at));
    } catch {
      return this.fail();
    }
  }
}
