-- The sources that the examples use. Each script applies this file, so it can be run again.
CREATE STREAM IF NOT EXISTS trades (account STRING KEY, id BIGINT, price DECIMAL(12, 2))
  WITH (KAFKA_TOPIC = 'trades', PARTITIONS = 1, VALUE_FORMAT = 'JSON');

CREATE TABLE IF NOT EXISTS totals AS
  SELECT account, COUNT(*) AS trades FROM trades GROUP BY account;
