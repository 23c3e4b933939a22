// An invented market: prices that follow a random walk, and trades that open and close positions.
import { setTimeout as sleep } from 'node:timers/promises';
import { COMPANIES, HISTORY_MS, QUOTE_MS } from '../setup.ts';

const ACCOUNTS = ['growth', 'income', 'pension', 'treasury'];
const TICK_MS = 20;
/** A position is closed this often, and its company is then not traded for `PAUSE_MS`. */
const CLOSE_MS = 4000;
const PAUSE_MS = 6000;

export const pick = <T>(items: readonly T[]) => items[Math.floor(Math.random() * items.length)] as T;

/** Yields the current time every `TICK_MS`. */
async function* ticks(signal: AbortSignal) {
  while (!signal.aborted) {
    yield Date.now();
    await sleep(TICK_MS);
  }
}

export class Market {
  /** Trades a second. */
  rate: number;
  readonly #stocks = COMPANIES.map(({ symbol, open }: { symbol: string; open: number }) => ({
    symbol,
    open,
    price: open,
    trend: 0,
    shares: 0,
    pausedUntil: 0,
  }));
  /** Past 2^53, where a JavaScript number would round it. */
  #lastId = 9_007_199_254_740_992n;
  #quotedAt = 0;

  constructor(rate: number) {
    this.rate = rate;
  }

  /** A price for each company at each `QUOTE_MS`, starting with enough of the past to fill the chart. */
  async *quotes(signal: AbortSignal) {
    for await (const now of ticks(signal)) {
      this.#quotedAt = Math.max(this.#quotedAt, now - HISTORY_MS - QUOTE_MS);
      while (this.#quotedAt + QUOTE_MS <= now) {
        const quoted_at = new Date((this.#quotedAt += QUOTE_MS));
        for (const stock of this.#stocks) {
          stock.trend = stock.trend * 0.5 + (Math.random() - 0.5) * 0.002;
          stock.price += stock.price * stock.trend + (stock.open - stock.price) * 0.002;
          yield { symbol: stock.symbol, price: stock.price.toFixed(2), quoted_at };
        }
      }
    }
  }

  /** Yields `rate` trades a second. After a slow server has held it up, it catches up by at most one second. */
  async *trades(signal: AbortSignal) {
    let due = COMPANIES.length * 3;
    let closedAt = Date.now();
    let last = closedAt;
    for await (const now of ticks(signal)) {
      due += (Math.min(now - last, 1000) * this.rate) / 1000;
      last = now;
      for (; due >= 1; due--) {
        const stock = pick(this.#stocks.filter(({ pausedUntil }) => pausedUntil <= now));
        let quantity = 5 * Math.ceil(Math.random() ** 2 * 80) * (Math.random() < 0.5 ? -1 : 1);
        if (now - closedAt >= CLOSE_MS && stock.shares !== 0) {
          quantity = -stock.shares;
          stock.pausedUntil = now + PAUSE_MS;
          closedAt = now;
        }
        stock.shares += quantity;
        yield {
          symbol: stock.symbol,
          id: ++this.#lastId,
          account: pick(ACCOUNTS),
          quantity,
          price: (stock.price * (1 + Math.sign(quantity) * Math.random() * 0.0004)).toFixed(2),
          traded_at: new Date(),
        };
      }
    }
  }
}
