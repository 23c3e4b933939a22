import { formatCount } from '../format.ts';
import { Icon } from '../ui/icon.tsx';

interface PagerProps {
  /** From 0. */
  page: number;
  pageSize: number;
  /** The number of rows on all pages. */
  total: number;
  onChange: (page: number) => void;
}

export function Pager({ page, pageSize, total, onChange }: PagerProps) {
  const last = Math.max(Math.ceil(total / pageSize) - 1, 0);
  const targets = [
    ['First', 0],
    ['Previous', Math.max(page - 1, 0)],
    ['Next', Math.min(page + 1, last)],
    ['Last', last],
  ] as const;
  const [from, to] = [page * pageSize + 1, Math.min((page + 1) * pageSize, total)];
  return (
    <nav className="pager" aria-label="Pages">
      <p role="status">{from <= to && `${formatCount(from)}–${formatCount(to)} of ${formatCount(total)}`}</p>
      {targets.map(([name, target]) => (
        // A button with `disabled` would lose the keyboard's focus on the last page.
        <button
          key={name}
          className="square"
          aria-label={`${name} page`}
          aria-disabled={target === page}
          onClick={() => onChange(target)}
        >
          <Icon name={name} />
        </button>
      ))}
    </nav>
  );
}
