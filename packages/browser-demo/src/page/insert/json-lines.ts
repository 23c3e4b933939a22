import { messageOf } from '../../message.ts';
import { LineError, readLines, type Line } from './lines.ts';
import type { Shape } from './shape.ts';
import { fromJson } from './values.ts';

/** The rows of a JSON Lines file, each with its line. Blank lines are skipped. */
export async function* readRows(file: Blob, shape: Shape): AsyncGenerator<{ row: object; line: Line }> {
  for await (const line of readLines(file)) {
    const text = line.text.trim();
    if (text === '') continue;
    if (!text.startsWith('{') || text === '{')
      throw new LineError(line.number, 'Expected one whole JSON object on each line, such as {"id": 1}.');
    let row;
    try {
      row = fromJson(text, shape) as object;
    } catch (error) {
      throw new LineError(line.number, messageOf(error));
    }
    yield { row, line };
  }
}
