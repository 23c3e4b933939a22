import { InsertError } from 'ksqlkit';
import { messageOf } from '../../message.ts';

export const causeOf = (error: unknown): unknown => (error instanceof InsertError ? error.cause : error);

/** Why a row was refused. The client counts rows from 0, which means nothing beside a form or a line number. */
export const reasonOf = (error: unknown): string => messageOf(causeOf(error)).replace(/^Row \d+[,:] /, '');
