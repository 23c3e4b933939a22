// Whether a change to a live table costs more when the table is large.
import { contest, inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';

export default async function liveTable() {
  const side = (size) => () => inProcess('live-table', 'changeRows', { size, changes: 200_000 });
  const { small, large } = await contest(
    { small: side(1000), large: side(100_000) },
    { rounds: 9, warmUps: 1 },
  );
  compare('a change among 100,000 rows', 'µs of CPU', large.cpu, ['one among 1,000', small.cpu], { most: 3 });
}
