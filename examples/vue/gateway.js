export default {
  upstream: process.env.KSQLDB_URL ?? 'http://localhost:8088',
  basePath: '/ksql',
  allow: { read: false, insert: ['TRADES'] },
  queries: { totals: { sql: 'SELECT * FROM totals EMIT CHANGES' } },
};
