// Placeholders and notices for content that is loading, empty or failed.
import type { ReactNode } from 'react';
import { messageOf } from '../../message.ts';
import type { Loaded } from '../use-load.ts';
import { Icon } from './icon.tsx';

export function Loading({ children }: { children: ReactNode }) {
  return (
    <div className="placeholder" role="status">
      <span className="spinner" />
      {children}…
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <div className="placeholder">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

interface FailureProps {
  title: string;
  error: unknown;
  onRetry?: () => void;
  children?: ReactNode;
}

export function Failure({ title, error, onRetry, children }: FailureProps) {
  return (
    <div className="notice bad" role="alert">
      <Icon name="alert" />
      <div>
        <strong>{title}</strong>
        <p>{messageOf(error)}</p>
        {children}
      </div>
      {onRetry && <button onClick={onRetry}>Try again</button>}
    </div>
  );
}

export function Success({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <div className="notice good" role="status">
      <Icon name="done" />
      <div>
        <strong>{title}</strong>
        {children}
      </div>
    </div>
  );
}

interface AwaitProps<T> {
  loaded: Loaded<T>;
  /** Completes "Loading …". */
  what: string;
  children: (value: T) => ReactNode;
}

export function Await<T>({ loaded: { value, error, reload }, what, children }: AwaitProps<T>) {
  if (error) return <Failure title={`Could not load ${what}`} error={error} onRetry={reload} />;
  return value === undefined ? <Loading>Loading {what}</Loading> : children(value);
}
