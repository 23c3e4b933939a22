export default {
  upstream: process.env.KSQLDB_URL ?? 'http://localhost:8088',
  basePath: '/ksql',
  origins: [process.env.APP_ORIGIN ?? 'http://localhost:3000'],
  allow: { read: false },
  queries: { totals: { sql: 'SELECT * FROM totals EMIT CHANGES' } },
};
