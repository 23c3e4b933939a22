const own = { parameters: { account: 'STRING' }, supplied: ['account'], match: { ACCOUNT: 'account' } };

export default {
  origins: ['https://app.example.com'],
  hosts: ['ksql.example.com'],
  trustProxy: 1,
  allow: { read: true, insert: ['TRADES'], properties: ['ksql.query.pull.table.scan.enabled'] },
  share: true,
  timeoutMs: 25000,
  heartbeatMs: 15000,
  limits: {
    bodyBytes: 2097152,
    queries: 500,
    queriesPerCaller: 50,
    requests: 2000,
    requestsPerCaller: 200,
    viewers: 20000,
    sharedBytes: 268435456,
  },
  queries: {
    bigTrades: {
      sql: 'SELECT id, price FROM trades WHERE price >= ${least} EMIT CHANGES LIMIT 1',
      parameters: { least: 'DECIMAL(12, 2)' },
      properties: { 'auto.offset.reset': 'earliest' },
    },
    totalOf: {
      sql: 'SELECT * FROM totals WHERE account = ${account}',
      parameters: { account: 'STRING' },
      cacheMs: 1000,
    },
    myTotals: { sql: 'SELECT * FROM totals EMIT CHANGES', key: 'ACCOUNT', ...own },
    myTrades: { sql: 'SELECT account, id FROM trades EMIT CHANGES', history: 5, ...own },
  },
  authorize({ headers }) {
    const account = headers.get('authorization')?.replace('Bearer ', '');
    return account ? { id: account, parameters: { account } } : true;
  },
};
