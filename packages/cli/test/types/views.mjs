export default {
  queries: { trades: { sql: 'SELECT * FROM trades' }, users: { sql: 'SELECT * FROM users EMIT CHANGES' } },
};
