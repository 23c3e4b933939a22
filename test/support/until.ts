import { vi } from 'vitest';

/** Repeats a check until it passes. Vitest's own limit of one second is too short for a loaded machine. */
export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 2 });
