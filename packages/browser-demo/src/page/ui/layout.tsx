import { useId, type ComponentProps, type ReactNode } from 'react';

export function ScreenHead({ title, lead, children }: { title: string; lead: string; children?: ReactNode }) {
  return (
    <div className="screen-head">
      <div>
        <h1>{title}</h1>
        <p>{lead}</p>
      </div>
      <div className="controls">{children}</div>
    </div>
  );
}

interface PanelProps {
  title: string;
  /** Shown at the other end of the header. */
  aside?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Panel({ title, aside, className = '', children }: PanelProps) {
  const id = useId();
  return (
    <section className={`panel ${className}`} aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

/** A box that scrolls, by keyboard too. */
export function Scroller({ label, ...props }: { label: string } & ComponentProps<'div'>) {
  return <div className="scroller" role="group" aria-label={label} tabIndex={0} {...props} />;
}

/** Names and values. Those with no value are left out. */
export function Facts({
  facts,
  className = 'facts',
}: {
  facts: Record<string, ReactNode>;
  className?: string;
}) {
  return (
    <dl className={className}>
      {Object.entries(facts)
        .filter(([, value]) => value !== undefined && value !== '')
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
