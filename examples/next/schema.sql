CREATE STREAM IF NOT EXISTS trades (account STRING KEY, price DECIMAL(12, 2))
  WITH (KAFKA_TOPIC = 'trades', PARTITIONS = 1, VALUE_FORMAT = 'JSON');

CREATE TABLE IF NOT EXISTS totals AS
  SELECT account, COUNT(*) AS trades, SUM(price) AS spent FROM trades GROUP BY account;

INSERT INTO trades VALUES ('a-1', 19.90);
INSERT INTO trades VALUES ('a-2', 5.25);
