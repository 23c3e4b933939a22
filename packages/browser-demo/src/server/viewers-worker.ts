// A worker thread that simulates viewers of the dashboard's table. Each has its own connection to the gateway.
import { createReadClient, liveTable } from 'ksqlkit';
import { workerData } from 'node:worker_threads';
import { queries } from '../queries.ts';
import { VIEWERS_PER_STEP } from '../setup.ts';

const ksql = createReadClient({ url: workerData as string });
for (let viewer = 0; viewer < VIEWERS_PER_STEP; viewer++) liveTable(ksql, queries.positions());
