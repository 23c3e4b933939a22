CREATE STREAM trades (account STRING KEY, id BIGINT, price DECIMAL(12, 2), tags ARRAY<STRING>, at_ TIMESTAMP)
  WITH (KAFKA_TOPIC = 'trades', PARTITIONS = 1, VALUE_FORMAT = 'JSON');
CREATE TABLE totals AS SELECT account, COUNT(*) AS n FROM trades GROUP BY account;
INSERT INTO trades (account, id, price) VALUES ('a-1', 9007199254740993, 19.90);
INSERT INTO trades (account, id, price) VALUES ('a-2', 2, 5.00);
