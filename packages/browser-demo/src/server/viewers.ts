// A worker thread that plays a thousand people, each watching the dashboard's table on a connection of their own.
import { createReadClient, liveTable } from 'ksqlkit';
import { workerData } from 'node:worker_threads';
import { CROWD, positionsQuery, POSITIONS_OPTIONS } from '../setup.ts';

const { url, prefix } = workerData as { url: string; prefix: string };
const ksql = createReadClient({ url });
for (let viewer = 0; viewer < CROWD; viewer++) liveTable(ksql, positionsQuery(prefix), POSITIONS_OPTIONS);
