// Feeds each limit input that is endless or far past it, and prints how each is refused.
import { createClient, liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { encode, recording, responseOf } from '../../../test/support/recordings.ts';

function* endless(start, piece) {
  yield start;
  for (let n = 0; ; n++) yield typeof piece === 'function' ? piece(n) : piece.slice();
}
const filler = encode('x'.repeat(65_536));
const header = (schema, queryId = 'q') => `[${JSON.stringify({ header: { queryId, schema } })},\n`;
const rows = (block) =>
  Array.from({ length: 100 }, (_, n) => `{"row":{"columns":[${block * 100 + n}]}},\n`).join('');
const answering = (chunks, init) =>
  createClient({ url: 'http://ksql', fetch: async () => responseOf(chunks, init), retry: false });
const PUSH = 'SELECT * FROM t EMIT CHANGES';

const gateway = createGateway({
  upstream: 'http://localhost',
  allow: 'all',
  fetch: async (_, { body }) => new Response(await new Response(body).text()),
});
const post = async (path, start) => {
  const init = { method: 'POST', body: responseOf(endless(start, filler)).body, duplex: 'half' };
  return (await gateway.fetch(new Request(`http://localhost${path}`, init))).status;
};

const attempts = {
  row: () => answering(endless(header('`S` STRING'), filler)).executeQuery('SELECT 1'),
  reply: () => answering(endless('[', filler)).listStreams(),
  errorBody: () => answering(endless('', filler), { status: 500 }).listStreams(),
  type: () => answering([header(`\`A\` ${'ARRAY<'.repeat(1e6)}`)]).executeQuery('SELECT 1'),
  value: () =>
    answering([
      header('`A` NEW'),
      `{"row":{"columns":[${'['.repeat(4e6)}${']'.repeat(4e6)}]}}]`,
    ]).executeQuery('SELECT 1'),
  maxRows: () => answering(endless(header('`N` INTEGER'), rows)).executeQuery('SELECT 1'),
  heldRows: async () =>
    (
      await answering(endless(header('`N` INTEGER', 'SCALABLE_PUSH_QUERY_1'), rows)).streamQuery(PUSH, {
        resume: 't',
      })
    ).poll(),
  tableRows: () => {
    const fetch = async (url) =>
      url.endsWith('/ksql') ? Response.json([]) : responseOf(endless(header('`N` INTEGER'), rows));
    const table = liveTable(createClient({ url: 'http://ksql', fetch }), PUSH, { key: 'N' });
    return new Promise((_, reject) => table.subscribe(() => table.error && reject(table.error)));
  },
  rowBytes: () => {
    const { chunks } = recording('values', 'JSON: describe').response;
    return answering(chunks).insertInto('T', { K: 'x'.repeat(2e7) });
  },
  gatewayBody: () => post('/ksql', '{"ksql":"'),
  gatewayTarget: () => post('/inserts-stream', '{"target":"'),
};

const outcomes = {};
for (const [name, attempt] of Object.entries(attempts))
  outcomes[name] = await attempt().catch((error) => error.code ?? String(error));
console.log(JSON.stringify(outcomes));
