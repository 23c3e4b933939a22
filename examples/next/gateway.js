/** @type {import('ksqlkit/gateway').GatewayOptions} */
export default {
  upstream: process.env.KSQLDB_URL ?? 'http://localhost:8088',
  basePath: '/ksql',
  origins: [process.env.APP_ORIGIN ?? 'http://localhost:3000'],
  allow: { read: false },
  // A scan reads the table's current rows, however long its history is.
  queries: { totals: { sql: 'SELECT * FROM totals EMIT CHANGES', load: 'scan' } },
};
