import { useState } from 'react';
import { hrefOf } from '../route.ts';
import { Icon } from '../ui/icon.tsx';
import { ScreenHead } from '../ui/layout.tsx';
import { Connectors } from './connectors.tsx';
import { Queries } from './queries.tsx';
import { Streams, Tables } from './sources.tsx';
import { Topics } from './topics.tsx';

const SECTIONS = [
  { path: 'streams', label: 'Streams', Section: Streams },
  { path: 'tables', label: 'Tables', Section: Tables },
  { path: 'topics', label: 'Topics', Section: Topics },
  { path: 'queries', label: 'Queries', Section: Queries },
  { path: 'connectors', label: 'Connectors', Section: Connectors },
] as const;

export function Catalogue({
  section,
  selected,
}: {
  section: string | undefined;
  selected: string | undefined;
}) {
  const [round, setRound] = useState(0);
  const current = SECTIONS.find(({ path }) => path === section) ?? SECTIONS[0];
  return (
    <>
      <ScreenHead title="Catalogue" lead="What is on the server.">
        <button onClick={() => setRound(round + 1)}>
          <Icon name="refresh" />
          Refresh
        </button>
      </ScreenHead>
      <nav className="tabs" aria-label="Catalogue">
        {SECTIONS.map(({ path, label }) => (
          <a
            key={path}
            href={hrefOf('Catalogue', path)}
            aria-current={path === current.path ? 'page' : undefined}
          >
            {label}
          </a>
        ))}
      </nav>
      <current.Section key={round} selected={selected} />
    </>
  );
}
