import { COMPANIES } from '../../setup.ts';

const ROWS = 2000;

/** A sample file of trades. Each buy has its sell, so the positions end as they began. */
export function sampleFile(): File {
  const { symbol, open } = COMPANIES[0];
  const lines = Array.from({ length: ROWS }, (_, index) => {
    const id = 9_100_000_000_000_000_001n + BigInt(index);
    return `{"symbol": "${symbol}", "id": ${id}, "account": "sample", "quantity": ${index % 2 ? -5 : 5}, "price": ${open.toFixed(2)}, "traded_at": "${new Date().toISOString()}"}\n`;
  });
  return new File(lines, 'sample.jsonl');
}
