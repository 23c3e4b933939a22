// Shows a named table and a named stream. The page's query string sets the transport, and adds a view.
import { createReadClient, liveTable, namedQuery } from 'ksqlkit';

const settings = new URLSearchParams(location.search);
const [tableLine, streamLine] = document.querySelectorAll('p');
const ksql = createReadClient({ url: '/ksql', transport: settings.get('transport') ?? 'auto' });
const show = (line, state, rows) => (line.textContent = `${state}: ${rows.map(({ N }) => N)}`);

const view = settings.has('view') ? { limit: 10 } : undefined;
const table = liveTable(ksql, namedQuery('totals')(), { view });
table.subscribe(() => show(tableLine, table.state, table.rows));
Object.assign(globalThis, { ksql, table });

const rows = [];
const onStateChange = (state) => show(streamLine, state, rows);
ksql.streamQuery(namedQuery('events')(), { reconnect: true, onStateChange }).then(
  async (stream) => {
    show(streamLine, stream.state, rows);
    for await (const row of stream) {
      rows.push(row);
      show(streamLine, stream.state, rows);
    }
  },
  (error) => (streamLine.textContent = error.message),
);
