// How a command and its flags are declared, and helpers for common flags and for signals.
import { UsageError } from '@ksqlkit/core';

export interface Flag {
  /** What the value is called in the help. A flag without one is a switch. */
  readonly value?: string;
  readonly multiple?: boolean;
  readonly help: string;
}

export type FlagValues<F> = {
  readonly [Name in keyof F]?: F[Name] extends { multiple: true }
    ? string[]
    : F[Name] extends { value: string }
      ? string
      : boolean;
};

export interface Command<F extends Record<string, Flag> = Record<string, Flag>> {
  /** One line, for the list of commands. */
  readonly summary: string;
  /** The positional arguments, as the help shows them. A command without this takes none. */
  readonly operands?: string;
  readonly flags: F;
  /** Follows the flags in the help. */
  readonly notes?: string;
  /** Resolves when the work is done. A UsageError exits with status 2, and any other with 1. */
  run(flags: FlagValues<F>, operands: string[]): Promise<void>;
}

/** Infers the types of the values from the flags. */
export function command<const F extends Record<string, Flag>>(definition: Command<F>): Command<F> {
  return definition;
}

export function wholeNumber(
  flag: string,
  text: string | undefined,
  least = 1,
  most = 2 ** 31,
): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new UsageError(`--${flag} takes a whole number from ${least} to ${most}, not ${text}.`);
}

export function listenFlags(defaultPort: number) {
  return {
    port: { value: 'N', help: `The port to listen on, or 0 for any. Default ${defaultPort}` },
    host: { value: 'ADDRESS', help: 'The address to listen on. Default 127.0.0.1' },
    origin: { value: 'URL', multiple: true, help: 'A page that may call from a browser, or * for any' },
  } as const;
}

export function listenOptions(flags: { port?: string; host?: string }, defaultPort: number) {
  // Node takes an empty address to mean every address.
  if (flags.host === '') throw new UsageError('--host needs an address.');
  return { port: wholeNumber('port', flags.port, 0, 65535) ?? defaultPort, host: flags.host };
}

/** Resolves on the first SIGINT or SIGTERM. A second one ends the process at once. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
