/**
 * `filler` is a heartbeat or the server's guess at a format, and `other` is anything else between records,
 * such as an error. Inside a record, every line is data.
 */
type PrintLine = 'filler' | 'record' | 'rest of record' | 'other';

export function endsRecord(line: string): boolean {
  return /, partition: \d+$/.test(line);
}

/**
 * Returns a function that classifies the lines of one PRINT. Call it with every line in order, without line
 * breaks.
 */
export function printLineReader(): (line: string) => PrintLine {
  let inRecord = false;
  return (line) => {
    if (!inRecord) {
      if (!line || /^(Key|Value) format: /.test(line)) return 'filler';
      if (!line.startsWith('rowtime: ')) return 'other';
    }
    const kind = inRecord ? 'rest of record' : 'record';
    inRecord = !endsRecord(line);
    return kind;
  };
}
