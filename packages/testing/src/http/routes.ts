import { SERVICE_ID } from '../engine/describe.ts';
import { ApiError, UnsupportedError } from '../errors.ts';
import { toBase64 } from '../values/convert.ts';
import { stringify } from '../values/write-json.ts';
import { json, NOT_FOUND, type Exchange, type Reply } from './exchange.ts';
import { insertsStream } from './inserts-stream.ts';
import { runStatements } from './ksql.ts';
import { printPlain } from './print.ts';
import { closeQuery, queryStream } from './query-stream.ts';

export type Credentials = { username: string; password: string } | { token: string };

const HEALTHY = { isHealthy: true };
const HEALTH = {
  ...HEALTHY,
  details: { metastore: HEALTHY, kafka: HEALTHY, commandRunner: HEALTHY },
  serverState: 'READY',
};
/** The version is that of the ksqlDB that this server imitates. The cluster id shows that it is not a real one. */
const INFO = {
  version: '8.3.1',
  kafkaClusterId: 'in-memory',
  ksqlServiceId: SERVICE_ID,
  serverStatus: 'RUNNING',
};

const ROUTES = new Map<string, (exchange: Exchange) => Reply | Promise<Reply>>([
  ['POST /ksql', runStatements],
  ['POST /query-stream', queryStream],
  ['POST /query', printPlain],
  ['POST /close-query', closeQuery],
  ['POST /inserts-stream', insertsStream],
  ['GET /info', () => json({ KsqlServerInfo: INFO })],
  ['GET /healthcheck', () => json(HEALTH)],
  ['GET /', () => ({ status: 307, headers: { location: '/info' } })],
]);

const REAL_ROUTES =
  /^\/(ws\/query|ksql\/terminate|clusterStatus|v1\/metadata|status|is_valid_property)(\/|$)/;

function errorReply(error: ApiError): Reply {
  return { status: error.status, body: stringify(error) };
}

export async function route(method: string, path: string, exchange: Exchange): Promise<Reply> {
  try {
    const handle = ROUTES.get(`${method} ${path}`);
    if (!handle && REAL_ROUTES.test(path)) throw new UnsupportedError(`${method} ${path}`);
    return handle ? await handle(exchange) : NOT_FOUND;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    // Only the older routes label their errors as JSON.
    return path === '/ksql' || path === '/query' ? json(error, error.status) : errorReply(error);
  }
}

/** Returns a 401 reply if the request lacks the right credentials. */
export function checkAuth(headers: Headers, auth: Credentials): Reply | undefined {
  const given = headers.get('authorization') ?? '';
  const wanted =
    'token' in auth ? `Bearer ${auth.token}` : `Basic ${toBase64(`${auth.username}:${auth.password}`)}`;
  if (given === wanted) return undefined;
  const challenge = given.startsWith('Basic ') && !('token' in auth);
  return {
    ...errorReply(new ApiError('Unauthorized', 40100)),
    headers: challenge ? { 'www-authenticate': 'Basic realm="in-memory"' } : {},
  };
}

/** The CORS headers to add to the reply. For a preflight or a rejected origin, also the whole reply. */
export function checkCors(
  { method, headers }: Request,
  origins: readonly string[],
): { headers?: Record<string, string>; reply?: Reply } {
  const origin = headers.get('origin');
  if (origins.length === 0) return {};
  if (origin === null) return { headers: { vary: 'origin' } };
  if (!origins.includes(origin) && !origins.includes('*')) {
    return { reply: errorReply(new ApiError('CORS Rejected - Invalid origin', 40300)) };
  }
  const allowed = { 'access-control-allow-credentials': 'true', 'access-control-allow-origin': origin };
  if (method !== 'OPTIONS') return { headers: { vary: 'origin', ...allowed } };
  const preflight = {
    'access-control-allow-methods': 'HEAD,POST,GET',
    'access-control-allow-headers': 'Origin,X-Requested-With,Accept,Content-Type,Authorization',
  };
  return { headers: allowed, reply: { status: 204, headers: preflight } };
}
