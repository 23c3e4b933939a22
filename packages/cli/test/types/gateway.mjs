export default {
  queries: {
    tradesOf: {
      sql: 'SELECT trade_id, price AS paid FROM trades WHERE account = ${account} AND price > ${least} AND trade_id IN (${ids})',
      parameters: { account: 'STRING', least: 'DECIMAL(12, 2)', ids: 'ARRAY<BIGINT>' },
      supplied: ['account'],
    },
    users: { sql: 'SELECT * FROM users EMIT CHANGES' },
    'all-trades': { sql: 'SELECT account FROM trades EMIT CHANGES' },
    ['__proto__']: { sql: 'SELECT name FROM users WHERE id = ${id}', parameters: { id: 'INT' } },
  },
};
