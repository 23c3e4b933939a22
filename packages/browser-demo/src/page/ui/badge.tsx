const TONES: Partial<Record<string, string>> = {
  live: 'good',
  running: 'good',
  connecting: 'warn',
  reconnecting: 'warn',
  paused: 'warn',
  warning: 'warn',
  failed: 'bad',
  error: 'bad',
};

/** The state of a query or a connector, whether the SDK's word for it or the server's. */
export function StateBadge({ state = 'unknown' }: { state: string | undefined }) {
  const word = state === 'open' ? 'live' : state.toLowerCase();
  return <span className={`badge ${TONES[word] ?? ''}`}>{word.charAt(0).toUpperCase() + word.slice(1)}</span>;
}
