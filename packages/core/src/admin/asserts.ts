import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { sql, type Sql } from '../sql/tag.ts';
import { clause } from './clause.ts';
import { runStatement } from './statement.ts';

interface AssertOptions extends CallOptions {
  /** False asserts that it is absent. Default true. */
  exists?: boolean;
  /**
   * Milliseconds for which the server keeps checking, rounded up to whole seconds. The client waits
   * longer. By default the server's own setting applies, which is one second unless changed.
   */
  timeoutMs?: number;
}

export interface AssertTopicOptions extends AssertOptions {
  partitions?: number;
  replicas?: number;
}

/** Needs `subject`, `id` or both. */
export interface AssertSchemaOptions extends AssertOptions {
  subject?: string;
  id?: number;
}

export function assertTopic(session: Session, name: string, options: AssertTopicOptions): Promise<void> {
  const settings = (['partitions', 'replicas'] as const)
    .filter((key) => options[key] !== undefined)
    .map((key) => clause(`${key} =`, options[key]));
  if (settings.length === 0) return assert(session, sql`TOPIC ${name}`, options);
  // The server would ignore these settings, and assert that the topic does not exist at all.
  if (options.exists === false) throw new UsageError('partitions and replicas need exists: true.');
  return assert(session, sql`TOPIC ${name} WITH (${sql.list(settings)})`, options);
}

export function assertSchema(session: Session, options: AssertSchemaOptions): Promise<void> {
  const { subject, id } = options;
  if ((subject ?? id) === undefined) throw new UsageError('assertSchema needs a subject, an id or both.');
  const named = subject === undefined ? sql`` : sql` SUBJECT ${subject}`;
  return assert(session, sql`SCHEMA${named}${clause('ID', id)}`, options);
}

async function assert(session: Session, what: Sql, options: AssertOptions): Promise<void> {
  const { exists = true, timeoutMs, signal } = options;
  const seconds = timeoutMs === undefined ? 0 : Math.ceil(checkPositive('timeoutMs', timeoutMs) / 1000);
  const timeout = seconds ? sql`${clause('TIMEOUT', seconds)} SECONDS` : sql``;
  await runStatement(session, sql`ASSERT ${exists ? sql`` : sql`NOT EXISTS `}${what}${timeout};`, {
    signal,
    // The server counts only the pauses between its checks, so it takes longer than the TIMEOUT.
    timeoutMs: seconds * 2000 + session.timeoutMs,
  });
}
