// The gateway command's log, as text or as one JSON object a line.
import { UsageError } from '@ksqlkit/core';
import { messageOf } from '@ksqlkit/core/internal';
import type { GatewayLogEntry } from 'ksqlkit/gateway';

export interface Logger {
  readonly request: (entry: GatewayLogEntry) => void;
  readonly message: (level: 'info' | 'warn', text: string) => void;
}

/** Node buffers output without limit while its reader is slow. Past this size, lines are dropped and counted. */
const MAX_UNREAD_BYTES = 4 * 2 ** 20;

export function createLogger(format = 'text'): Logger {
  if (format !== 'text' && format !== 'json')
    throw new UsageError(`--log takes text or json, not ${format}.`);
  const json = (fields: object) => JSON.stringify({ time: new Date().toISOString(), ...fields });
  const log: Logger['message'] = (level, message) =>
    console.log(format === 'json' ? json({ level, message }) : message);
  let dropped = 0;
  const request: Logger['request'] = (entry) => {
    if (process.stdout.writableLength > MAX_UNREAD_BYTES) {
      dropped++;
      return;
    }
    if (dropped > 0) log('warn', `${dropped} lines of the log were dropped, because it was not being read.`);
    dropped = 0;
    const error = entry.error === undefined ? undefined : messageOf(entry.error);
    console.log(format === 'json' ? json({ ...entry, error }) : textLine(entry, error));
  };
  return { request, message: log };
}

/** Fields that a caller controls are quoted, so that a caller cannot forge a log line. */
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
