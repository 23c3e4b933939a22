// Judges when the replay after a reconnect has caught up. The server sends no marker, so this weighs
// evidence. A wrong call shows old rows for a moment; it never keeps the table from converging.
import type { Row } from '../values/read-row.ts';
import type { Replica } from './replica.ts';

/** `tick` is called this many times in `settleMs`. */
export const TICKS = 10;
/** A server can take many seconds to start a query, and an empty table looks just the same. */
const EMPTY_TICKS = 5 * TICKS;
/** The longest that a flow of changes is taken for history, when it brings no other sign of that. */
const FLOOD_TICKS = 20 * TICKS;
/** Changes a millisecond. A replay is faster, so up to here a young connection's rate is the table's own. */
const PLAUSIBLE_RATE = 1;

/** Measures how fast a table changes while it is live. */
export class Pace {
  /** Changes a millisecond, in the last whole period that had any. A silence may be a stall, so it is left out. */
  rate = 0;
  readonly #periodMs: number;
  #since: number | undefined;
  #start: number | undefined;
  #changes = 0;

  constructor(settleMs: number) {
    this.#periodMs = settleMs;
  }

  count(now: number): void {
    const elapsed = now - (this.#start ??= now);
    this.#since ??= now;
    if (elapsed >= this.#periodMs) {
      const young = now - this.#since < (FLOOD_TICKS / TICKS) * this.#periodMs;
      this.rate = Math.min(this.#changes / elapsed, young ? PLAUSIBLE_RATE : Infinity);
      this.#start = now;
      this.#changes = 0;
    }
    this.#changes++;
  }

  /** Leaves an outage out of the measure. */
  skip(): void {
    this.#start = undefined;
    this.#changes = 0;
  }
}

export class CatchUp {
  readonly #shown: Replica<unknown>;
  readonly #version: string | undefined;
  /** The most changes in a tick that are not a flood. */
  readonly #usual: number;
  /** The shown rows that the replay has mentioned, and how often. */
  readonly #mentions = new Map<string, number>();
  /** Those of them that it has brought as far as they are shown. */
  readonly #reached = new Set<string>();
  #changes = 0;
  /** `#changes` at each of the last ticks. */
  readonly #totals = [0];
  /** Ticks since the replay began to flow, or last mentioned or reached a shown row for the first time. */
  #calm = 0;

  /** `perTick` is how many changes the table had in a tick, before the outage. */
  constructor(shown: Replica<unknown>, perTick: number, version: string | undefined) {
    this.#shown = shown;
    this.#usual = 2 * perTick;
    this.#version = version;
  }

  /** Notes a change in the replay. A delete has no `row`. */
  note(key: string, row: Row | undefined): void {
    if (this.#changes++ === 0) this.#calm = 0;
    const entry = this.#shown.entries.get(key);
    if (!entry || this.#reached.has(key)) return;
    const mentions = (this.#mentions.get(key) ?? 0) + 1;
    this.#mentions.set(key, mentions);
    const version = this.#version;
    // Unless history has been folded or compacted, it has as many changes to a row as it had last time.
    const reached =
      version === undefined
        ? mentions >= entry.changes
        : row !== undefined && !isBefore(row[version], entry.source[version]);
    if (reached) this.#reached.add(key);
    // Without versions, live changes alone would reach one row after another, for as long as the last connection ran.
    if (mentions === 1 || (reached && version !== undefined)) this.#calm = 0;
  }

  /** Whether the replay can now take the place of the shown rows. `replay` is what it has built. */
  tick(replay: Replica<unknown>): boolean {
    const totals = this.#totals;
    if (totals.push(this.#changes) > TICKS + 1) totals.shift();
    const calm = this.#calm++;
    const since = (ticks: number) => this.#changes - (totals.at(-1 - ticks) ?? 0);
    const shown = this.#shown;
    const short = this.#version === undefined && this.#changes < shown.changes;

    if (!short && this.#reached.size === shown.entries.size) {
      // Nothing can go backwards now. What is left is the outage's backlog, which is worth a short wait.
      return since(1) <= this.#usual || calm >= TICKS;
    }
    if (this.#changes === 0) return calm >= EMPTY_TICKS;
    if (calm < TICKS) return false;
    if (since(TICKS) === 0) return true;
    if (this.#version !== undefined) return !this.#isBehind(replay) || calm >= 10 * FLOOD_TICKS;
    return !short || since(TICKS) <= this.#usual * TICKS || calm >= FLOOD_TICKS;
  }

  /** Whether the replay holds an older version of a row than is shown. */
  #isBehind(replay: Replica<unknown>): boolean {
    for (const key of this.#mentions.keys())
      if (!this.#reached.has(key) && replay.entries.has(key)) return true;
    return false;
  }
}

/** Numbers, bigints and dates compare as they are; a BIGINT or DECIMAL that is text, by its value. */
function isBefore(a: unknown, b: unknown): boolean {
  const numeric = typeof a === 'string' && !Number.isNaN(Number(a));
  return numeric ? Number(a) < Number(b) : (a as number) < (b as number);
}
