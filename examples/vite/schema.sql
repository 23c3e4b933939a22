-- The sources that the examples use. Each is created only if it does not exist.

-- A persistent query starts a moment after its statement. From 'latest', it would miss the rows written meanwhile.
SET 'auto.offset.reset' = 'earliest';

CREATE STREAM IF NOT EXISTS trades (account STRING KEY, id BIGINT, price DECIMAL(12, 2))
  WITH (KAFKA_TOPIC = 'trades', PARTITIONS = 1, VALUE_FORMAT = 'JSON');

CREATE TABLE IF NOT EXISTS totals AS
  SELECT account, COUNT(*) AS trades, SUM(price) AS spent FROM trades GROUP BY account;

-- Two trades to start with. Each run of this file adds them again.
INSERT INTO trades (account, id, price) VALUES ('a-1', 1, 19.90);
INSERT INTO trades (account, id, price) VALUES ('a-2', 2, 5.25);
