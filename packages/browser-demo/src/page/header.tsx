import type { KsqlClient } from 'ksqlkit';
import { setup } from './demo.ts';
import { hrefOf, SCREENS, type Screen } from './route.ts';
import { setTheme, useTheme } from './theme.ts';
import { Icon } from './ui/icon.tsx';
import { useLoad } from './use-load.ts';

export function Header({ current }: { current: Screen }) {
  return (
    <header className="app-header">
      <span className="brand">
        <img src="icon.svg" alt="" width={24} height={24} />
        ksqlkit
      </span>
      <nav aria-label="Screens">
        {SCREENS.map((screen) => (
          <a key={screen} href={hrefOf(screen)} aria-current={screen === current ? 'page' : undefined}>
            <Icon name={screen} />
            {screen}
          </a>
        ))}
      </nav>
      <p className="server">
        <Icon name="server" />
        {setup.upstream === null ? <b>In-memory server</b> : <RealServer address={setup.upstream} />}
      </p>
      <ThemeButton />
    </header>
  );
}

const loadInfo = (ksql: KsqlClient, signal: AbortSignal) => ksql.serverInfo({ signal });

function RealServer({ address }: { address: string }) {
  const { value: info } = useLoad(loadInfo);
  return (
    <span>
      <b>ksqlDB {info?.version}</b> <span className="wide">{address}</span>
    </span>
  );
}

function ThemeButton() {
  const other = useTheme() === 'dark' ? 'light' : 'dark';
  return (
    <button className="quiet square" aria-label={`Use the ${other} theme`} onClick={() => setTheme(other)}>
      <Icon name={other} />
    </button>
  );
}
