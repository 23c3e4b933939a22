// A Worker that answers /?account=a-1 from the table in schema.sql. Set the variable KSQLDB_URL, and bundle it:
//   npx esbuild worker.mjs --bundle --format=esm --outfile=dist/worker.js
import { createClient, sql } from 'ksqlkit';

export default {
  async fetch(request, env) {
    // A Worker cannot share a connection between requests, and a client costs nothing to make.
    const ksql = createClient({ url: env.KSQLDB_URL, values: { bigint: 'string', names: 'camelCase' } });
    const account = new URL(request.url).searchParams.get('account') ?? '';
    const { rows } = await ksql.executeQuery(sql`SELECT * FROM totals WHERE account = ${account}`, {
      signal: request.signal,
    });
    return Response.json(rows);
  },
};
