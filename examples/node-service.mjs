// A service that records trades and looks up totals:
//   node examples/node-service.mjs
//   curl -X POST 'localhost:3000/?account=a-1&id=1&price=19.90'; curl 'localhost:3000/?account=a-1'
import { createClient, InsertError, sql } from 'ksqlkit';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';

// JSON has no bigint, so this service carries them as digits.
const ksql = createClient({
  url: process.env.KSQLDB_URL ?? 'http://localhost:8088',
  values: { bigint: 'string', names: 'camelCase' },
});
await ksql.executeScript(await readFile(new URL('schema.sql', import.meta.url)));

async function answer({ method, url }) {
  const fields = Object.fromEntries(new URL(url, 'http://localhost').searchParams);
  if (method === 'POST') return ksql.insertInto('trades', fields).then(() => ({ written: true }));
  const { rows } = await ksql.executeQuery(sql`SELECT * FROM totals WHERE account = ${fields.account ?? ''}`);
  return rows;
}

const server = createServer(async (request, response) => {
  response.setHeader('content-type', 'application/json');
  try {
    response.end(JSON.stringify(await answer(request)));
  } catch (error) {
    response.statusCode = error instanceof InsertError && error.code === 'row_refused' ? 400 : 502;
    response.end(JSON.stringify({ error: error.message }));
  }
});
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
process.once('SIGTERM', () => server.close(() => ksql.close()));
