// What the gateway command prints: lines for people, or one JSON object a line.
import { UsageError } from '@ksqlkit/core';
import { messageOf } from '@ksqlkit/core/internal';
import type { GatewayLogEntry } from 'ksqlkit/gateway';

export interface Output {
  readonly request: (entry: GatewayLogEntry) => void;
  readonly say: (level: 'info' | 'warn', message: string) => void;
}

/** Node keeps whatever a slow reader of the log has not taken, so past this, lines are dropped and counted. */
const MAX_UNREAD_BYTES = 4 * 2 ** 20;

export function outputFor(format = 'text'): Output {
  if (format !== 'text' && format !== 'json')
    throw new UsageError(`--log takes text or json, not ${format}.`);
  const json = (fields: object) => JSON.stringify({ time: new Date().toISOString(), ...fields });
  const say: Output['say'] = (level, message) =>
    console.log(format === 'json' ? json({ level, message }) : message);
  let dropped = 0;
  const request: Output['request'] = (entry) => {
    if (process.stdout.writableLength > MAX_UNREAD_BYTES) {
      dropped++;
      return;
    }
    if (dropped > 0) say('warn', `${dropped} lines of the log were dropped, because it was not being read.`);
    dropped = 0;
    const error = entry.error === undefined ? undefined : messageOf(entry.error);
    console.log(format === 'json' ? json({ ...entry, error }) : textLine(entry, error));
  };
  return { request, say };
}

/** What a caller can influence is quoted, so that it cannot start a line of its own. */
function textLine(entry: GatewayLogEntry, error: string | undefined): string {
  const { address = '-', transport, method, path, status, durationMs, caller, query, reason } = entry;
  const named = Object.entries({ caller, query, reason }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${JSON.stringify(value)}`,
  );
  const why = error === undefined ? [] : [JSON.stringify(error)];
  return [
    new Date().toISOString(),
    address,
    transport,
    method,
    path,
    status,
    `${durationMs}ms`,
    ...why,
    ...named,
  ].join(' ');
}
