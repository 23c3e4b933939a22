import { ConnectionError, ProtocolError } from '../base/errors.ts';
import { classifyError, serverError } from '../replies/server-error.ts';
import { linesOf, notKsql, parseJson } from '../transport/body.ts';
import type { Ledger } from './ledger.ts';

const OK = /^\{"seq":(\d+),"status":"ok"\}$/;
/** The row could not be parsed or coerced, so it never reached Kafka. Nor did one that a gateway forbids. Other codes leave that open. */
const BAD_REQUEST = 40000;

/** Enters a block of ack lines in the ledger. The server counts from 0 in each request, which is row `first`. */
export function readAcks(block: string, ledger: Ledger, first: number): void {
  if (!block.endsWith('\n')) {
    try {
      JSON.parse(block);
    } catch {
      throw new ConnectionError('The connection was lost in the middle of an ack.');
    }
  }
  for (const line of linesOf(block)) {
    const usual = OK.exec(line);
    if (!usual && !line.trim()) continue; // A gateway's heartbeat.
    const ack = usual ? { seq: Number(usual[1]), status: 'ok' } : parseJson(line);
    const { seq, status } = Object(ack) as Partial<Record<string, unknown>>;
    const row = Number.isInteger(seq) ? first + (seq as number) : -1;
    if (status !== 'ok') {
      const error = serverError(ack, 200) ?? notKsql(line);
      if ('errorCode' in error && row >= ledger.acknowledged && row < ledger.taken) {
        ledger.refuse(row, error.errorCode !== BAD_REQUEST && !classifyError(error).nothingRan);
      }
      throw error;
    }
    if (!ledger.ack(row))
      throw new ProtocolError(`The server acknowledged a row that was not waiting: ${line.slice(0, 80)}`);
  }
}
