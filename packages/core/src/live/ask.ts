// What a live table asks the server, beside its query. It must work on a read client, which has no administration.
import { UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import type { CacheKey } from '../base/cache.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { parseJson } from '../transport/body.ts';
import { quoteName } from '../values/quote.ts';
import { SHOW_QUERIES, type Listing } from './catch-up.ts';
import { findKey, planKey, type KeyPlan, type Source } from './key.ts';
import type { Select } from './select.ts';

const HIDES_QUERIES: CacheKey<true> = 'hides queries';

/** Throws a UsageError if the key cannot be told from the SQL and its sources. */
export async function discoverKey(
  session: Session,
  select: Select | undefined,
  options: CallOptions,
): Promise<KeyPlan> {
  const describe = async ({ name }: { name: string }) => {
    const body = session.statementBody(`DESCRIBE ${quoteName(name)};`, options);
    const load = ({ signal }: Scope) =>
      session.text({ path: '/ksql', body, read: true }, { signal, timeoutMs: Infinity });
    // Tables that start together share the answer. It is not kept, since a stale key would fold rows together.
    const reply = parseJson(
      await session.call(options, (scope) => session.cache.getOrLoad(`source ${body}`, scope, load, 0)),
    );
    return (reply as { sourceDescription?: Source }[] | null)?.[0]?.sourceDescription;
  };
  const sources = !select || (select.groupBy && select.sources.length === 1) ? [] : select.sources;
  const described = await Promise.all(sources.map(describe)).catch((error: unknown) => {
    // A join can still be run with a key that is given, and then reports any fault of its own.
    if (sources.length > 1 && error instanceof ServerError && !error.retriable) return [undefined];
    throw error;
  });
  const key = select && findKey(select, described);
  if (key)
    return {
      ...planKey(
        select,
        key.map(({ name }) => name),
      ),
      found: true,
    };
  throw new UsageError(
    "Name the columns that identify a row, as in {key: 'ID'}. They are found only for SQL that groups, or reads tables with no RIGHT or FULL JOIN.",
  );
}

/** Undefined if the server will not say. Most gateways will not, so a refusal is remembered. */
export async function askProgress(session: Session, { signal }: Scope): Promise<Listing | undefined> {
  const { cache } = session;
  if (cache.get(HIDES_QUERIES)) return undefined;
  try {
    const body = JSON.stringify({ ksql: SHOW_QUERIES });
    return (
      parseJson(await session.text({ path: '/ksql', body }, { signal, timeoutMs: 10_000 })) as Listing[]
    )[0];
  } catch (error) {
    if (!signal.aborted && !classifyError(error).transient) cache.set(HIDES_QUERIES, true);
    return undefined;
  }
}
