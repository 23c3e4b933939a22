/**
 * `filler` is a heartbeat or the server's guess at a format, and `other` is anything else between records,
 * such as an error. Inside a record, every line is data.
 */
type PrintLine = 'filler' | 'record' | 'rest of record' | 'other';

/** Tells what each line of one PRINT is. Give it all of them, in order, without their line breaks. */
export function printLineReader(): (line: string) => PrintLine {
  let inRecord = false;
  return (line) => {
    if (!inRecord) {
      if (!line || /^(Key|Value) format: /.test(line)) return 'filler';
      if (!line.startsWith('rowtime: ')) return 'other';
    }
    const kind = inRecord ? 'rest of record' : 'record';
    inRecord = !/, partition: \d+$/.test(line);
    return kind;
  };
}
