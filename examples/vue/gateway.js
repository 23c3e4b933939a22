/** @type {import('ksqlkit/gateway').GatewayOptions} */
export default {
  upstream: process.env.KSQLDB_URL ?? 'http://localhost:8088',
  basePath: '/ksql',
  allow: { read: false, insert: ['TRADES'] },
  // A scan reads the table's current rows, however long its history is.
  queries: { totals: { sql: 'SELECT * FROM totals EMIT CHANGES', load: 'scan' } },
};
