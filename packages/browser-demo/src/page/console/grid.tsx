import type { Column } from 'ksqlkit';
import { memo, useLayoutEffect, useRef, useState, type UIEvent } from 'react';
import { formatCount, formatValue } from '../format.ts';
import { Scroller } from '../ui/layout.tsx';
import type { Entry } from './use-run.ts';

/** The style sheet gives each row this height. */
const ROW_PX = 30;
/** How many rows are in the page at once, which is more than the box can show. */
const WINDOW = 40;
const MARGIN = 5;

const alignment = ({ type }: Column) =>
  /^(INTEGER|BIGINT|DOUBLE|DECIMAL)/.test(type) ? 'number' : undefined;

/** Draws only the rows in view. It follows new rows, until the user scrolls away from the end. */
export function Grid({ columns, entries }: { columns: readonly Column[]; entries: readonly Entry[] }) {
  const box = useRef<HTMLDivElement>(null);
  /** While the user looks at earlier rows, the list is frozen. A fast query would otherwise push them out. */
  const [held, setHeld] = useState<{ entries: readonly Entry[]; top: number }>();
  const lastTop = useRef(0);
  const list = held?.entries ?? entries;
  const last = Math.max(list.length - WINDOW, 0);
  const first = held ? Math.min(Math.max(Math.floor(held.top / ROW_PX) - MARGIN, 0), last) : last;

  useLayoutEffect(() => {
    if (held || !box.current) return;
    box.current.scrollTop = box.current.scrollHeight;
    lastTop.current = box.current.scrollTop;
  }, [held, entries]);

  function onScroll({ currentTarget: { scrollTop, scrollHeight, clientHeight } }: UIEvent) {
    if (scrollTop === lastTop.current) return;
    const atEnd = scrollTop > lastTop.current && scrollHeight - scrollTop - clientHeight < 2;
    lastTop.current = scrollTop;
    setHeld(atEnd ? undefined : { entries: list, top: scrollTop });
  }

  return (
    <div className="grid">
      <Scroller label="Rows" ref={box} onScroll={onScroll}>
        <table aria-rowcount={list.length + 1}>
          <thead>
            <tr aria-rowindex={1}>
              <th className="number">#</th>
              {columns.map((column) => (
                <th key={column.name} className={alignment(column)}>
                  {column.name} <code>{column.type}</code>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            <tr aria-hidden style={{ height: first * ROW_PX }} />
            {list.slice(first, first + WINDOW).map((entry, at) => (
              <GridRow key={at} index={first + at} entry={entry} columns={columns} />
            ))}
            <tr aria-hidden style={{ height: (last - first) * ROW_PX }} />
          </tbody>
        </table>
      </Scroller>
      {list !== entries && (
        <button className="primary" onClick={() => setHeld(undefined)}>
          Show the latest rows
        </button>
      )}
    </div>
  );
}

interface GridRowProps {
  index: number;
  entry: Entry;
  columns: readonly Column[];
}

const GridRow = memo(function GridRow({ index, entry: { number, row, deleted }, columns }: GridRowProps) {
  return (
    <tr aria-rowindex={index + 2} className={deleted ? 'deleted' : undefined}>
      <td className="number muted">{deleted ? 'Deleted' : formatCount(number)}</td>
      {columns.map((column) => (
        <td key={column.name} className={alignment(column)}>
          {row[column.name] == null ? <i className="muted">NULL</i> : formatValue(row[column.name])}
        </td>
      ))}
    </tr>
  );
});
