// The rows that are measured. `wire(n)` spells row n as the server does, and `row(n)` is what a program inserts.
const START = Date.UTC(2024, 2, 10);
const SYMBOLS = ['AAPL', 'MSFT', 'GOOG', 'AMZN', 'NVDA', 'META', 'TSLA'];
const CITIES = ['Lisbon', 'São Paulo', 'Oslo', 'Kraków', 'Osaka', 'Denver'];
const NOTES = ['Leave at the "side" door', 'Gift wrap\nNo receipt', 'Call on arrival', null, null];

/** Scatters consecutive numbers, the same way in every run. */
export const scatter = (n, limit) => (Math.imul(n + 1, 0x9e3779b1) >>> 4) % limit;
const pick = (list, n) => list[scatter(n, list.length)];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const text = JSON.stringify;
const double = (value) => (Number.isInteger(value) ? `${value}.0` : String(value));
const timestamp = (date) => `"${date.toISOString().slice(0, 23)}"`;

function trade(n) {
  return {
    ACCOUNT: `account-${scatter(n, 5000)}`,
    ID: 9007199254740993n + BigInt(n),
    SYMBOL: pick(SYMBOLS, n),
    QUANTITY: scatter(n, 1000),
    PRICE: (scatter(n, 100_000) / 100).toFixed(2),
    FEE: scatter(n, 10_000) / 1000,
    BUY: scatter(n, 2) === 0,
    TRADED_AT: new Date(START + n * 7),
  };
}

export const flat = {
  columns: {
    ACCOUNT: 'STRING',
    ID: 'BIGINT',
    SYMBOL: 'STRING',
    QUANTITY: 'INTEGER',
    PRICE: 'DECIMAL(12, 2)',
    FEE: 'DOUBLE',
    BUY: 'BOOLEAN',
    TRADED_AT: 'TIMESTAMP',
  },
  row: trade,
  wire(n) {
    const { ACCOUNT, ID, SYMBOL, QUANTITY, PRICE, FEE, BUY, TRADED_AT } = trade(n);
    return `[${[text(ACCOUNT), ID, text(SYMBOL), QUANTITY, PRICE, double(FEE), BUY, timestamp(TRADED_AT)]}]`;
  },
  /** Row n as a line for /inserts-stream. */
  line(n) {
    const { ID, TRADED_AT, ...rest } = trade(n);
    return `{"ID":${ID},"TRADED_AT":${timestamp(TRADED_AT)},${text(rest).slice(1)}\n`;
  },
};

const ADDRESS = 'STRUCT<`STREET` STRING, `CITY` STRING, `LAT` DOUBLE, `LON` DOUBLE>';

export const nested = {
  columns: {
    ID: 'BIGINT',
    STATUS: 'STRING',
    CUSTOMER: `STRUCT<\`ID\` BIGINT, \`NAME\` STRING, \`SINCE\` TIMESTAMP, \`ADDRESS\` ${ADDRESS}>`,
    ITEMS: 'ARRAY<STRUCT<`SKU` STRING, `QUANTITY` INTEGER, `PRICE` DECIMAL(10, 2)>>',
    TAGS: 'MAP<STRING, STRING>',
    SCORES: 'ARRAY<DOUBLE>',
    NOTE: 'STRING',
    COUPON: 'STRING',
    TOTAL: 'DECIMAL(12, 2)',
    WEIGHT: 'DOUBLE',
    PAID: 'BOOLEAN',
    PLACED_AT: 'TIMESTAMP',
    SHIP_ON: 'DATE',
    SLOT: 'TIME',
  },
  // Inside a struct, a TIMESTAMP comes as milliseconds and a DECIMAL as a double.
  wire(n) {
    const place = `"LAT":${double(scatter(n, 9e6) / 1e5)},"LON":${double(-scatter(n, 18e6) / 1e5)}`;
    const address = `{"STREET":"${scatter(n, 900)} Harbour Road","CITY":"${pick(CITIES, n)}",${place}}`;
    const person = `"ID":${scatter(n, 1e8)},"NAME":"Customer ${n}","SINCE":${START - scatter(n, 1e8) * 1000}`;
    const item = (at) =>
      `{"SKU":"sku-${scatter(n + at, 9999)}","QUANTITY":${at + 1},"PRICE":${double(scatter(n + at, 2000) / 20)}}`;
    const placed = new Date(START + n * 700);
    return `[${[
      9007199254740993n + BigInt(n),
      text(pick(['placed', 'packed', 'shipped'], n)),
      `{${person},"ADDRESS":${n % 5 ? address : null}}`,
      `[${times(1 + (n % 4), item)}]`,
      text({ channel: pick(['web', 'app'], n), [`test-${n % 20}`]: n % 3 ? 'on' : null }),
      `[${times(n % 4, (at) => (at === 2 ? 'null' : double(scatter(n + at, 1e6) / 7e5)))}]`,
      text(pick(NOTES, n)),
      text(n % 4 ? null : `SPRING-${n % 50}`),
      (scatter(n, 1e6) / 100).toFixed(2),
      double(scatter(n, 5000) / 100),
      n % 3 > 0,
      timestamp(placed),
      n % 3 ? `"${placed.toISOString().slice(0, 10)}"` : 'null',
      n % 2 ? `"${placed.toISOString().slice(11, 19)}"` : 'null',
    ]}]`;
  },
};

export const schemaOf = (columns) =>
  Object.entries(columns)
    .map(([name, type]) => `\`${name}\` ${type}`)
    .join(', ');

/** How the server starts a query's response, sends a row and ends, in each of its formats. */
export const formats = {
  v1: {
    head: (columns) => `[${text({ header: { queryId: 'q', schema: schemaOf(columns) } })},\n`,
    row: (values) => `{"row":{"columns":${values}}},\n`,
    tail: '{"finalMessage":"Limit Reached"}]',
  },
  delimited: {
    head: (columns) =>
      `${text({ queryId: 'q', columnNames: Object.keys(columns), columnTypes: Object.values(columns) })}\n`,
    row: (values) => `${values}\n`,
    tail: '',
  },
};

/** A whole response, as bytes. */
export function responseBytes({ columns, wire }, { head, row, tail }, count) {
  return new TextEncoder().encode(head(columns) + times(count, (n) => row(wire(n))).join('') + tail);
}

/** A `fetch` that answers with `bytes` from memory, in chunks of 64 KiB. */
export function replay(bytes) {
  return async () => {
    let at = 0;
    const pull = (controller) =>
      at < bytes.length ? controller.enqueue(bytes.subarray(at, (at += 65_536))) : controller.close();
    return new Response(new ReadableStream({ pull }));
  };
}

export function* rowsOf({ row }, count) {
  for (let n = 0; n < count; n++) yield row(n);
}
