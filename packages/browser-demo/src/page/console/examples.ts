import { POSITIONS, QUOTES, setup, TRADES } from '../demo.ts';

const LARGE = `${setup.prefix}LARGE_TRADES`;

export const EXAMPLES = [
  {
    name: 'Follow a stream',
    text: `-- A push query runs until you stop it.
SELECT id, symbol, account, quantity, price, traded_at
FROM ${TRADES}
EMIT CHANGES;`,
  },
  {
    name: 'Look up a table',
    text: `-- A pull query gives the rows as they are now, and ends.
SELECT *
FROM ${POSITIONS};`,
  },
  {
    name: 'Watch a table',
    text: `-- A position that is closed arrives as a delete.
SELECT symbol, shares, last_price
FROM ${POSITIONS}
EMIT CHANGES;`,
  },
  {
    name: 'Aggregate',
    text: `SELECT symbol, COUNT(*) AS quotes, MIN(price) AS low, MAX(price) AS high
FROM ${QUOTES}
GROUP BY symbol
EMIT CHANGES;`,
  },
  {
    name: 'Derive a stream',
    text: `-- This starts a persistent query, which the catalogue can pause and terminate.
CREATE STREAM IF NOT EXISTS ${LARGE} WITH (KAFKA_TOPIC='${LARGE.toLowerCase()}') AS
SELECT * FROM ${TRADES} WHERE quantity > 250;`,
  },
  { name: 'Print a topic', text: `PRINT '${TRADES.toLowerCase()}' LIMIT 20;` },
] as const;
