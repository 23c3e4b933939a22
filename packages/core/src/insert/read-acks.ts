import { ConnectionError, excerpt, ProtocolError } from '../base/errors.ts';
import { classifyError, serverError } from '../replies/server-error.ts';
import { linesOf, notKsql, parseJson, tryParseJson } from '../transport/body.ts';
import type { AckTracker } from './ack-tracker.ts';

const OK_ACK = /^\{"seq":(\d+),"status":"ok"\}$/;
/** The server could not parse or convert the row, so the row never reached Kafka. */
const BAD_REQUEST = 40000;

/** Records a block of ack lines. The server numbers each request's rows from 0; `first` is the insert's number for that row. */
export function readAcks(block: string, tracker: AckTracker, first: number): void {
  if (!block.endsWith('\n') && tryParseJson(block) === undefined)
    throw new ConnectionError('The connection was lost in the middle of an ack.');
  for (const line of linesOf(block)) {
    const fastPath = OK_ACK.exec(line);
    if (!fastPath && !line.trim()) continue; // A gateway's heartbeat.
    const ack = fastPath ? { seq: Number(fastPath[1]), status: 'ok' } : parseJson(line);
    const { seq, status } = Object(ack) as Partial<Record<string, unknown>>;
    const row = Number.isInteger(seq) ? first + (seq as number) : -1;
    if (status !== 'ok') {
      const error = serverError(ack, 200) ?? notKsql(line);
      if ('errorCode' in error && tracker.awaitsAck(row))
        tracker.refuse(row, error.errorCode !== BAD_REQUEST && !classifyError(error).nothingRan);
      throw error;
    }
    if (!tracker.awaitsAck(row))
      throw new ProtocolError(`The server acknowledged a row that was not waiting: ${excerpt(line)}`);
    tracker.ack(row);
  }
}
