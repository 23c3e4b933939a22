// The address after the #, such as #/catalogue/streams/TRADES.
import { useSyncExternalStore } from 'react';

export const SCREENS = ['Dashboard', 'Customers', 'Console', 'Catalogue', 'Insert'] as const;
export type Screen = (typeof SCREENS)[number];

export function hrefOf(screen: Screen, ...parts: string[]): string {
  return ['#', screen.toLowerCase(), ...parts.map(encodeURIComponent)].join('/');
}

function subscribe(listener: () => void) {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

export function useRoute(): { screen: Screen; parts: string[] } {
  const [, name, ...parts] = useSyncExternalStore(subscribe, () => location.hash).split('/');
  const screen = SCREENS.find((each) => each.toLowerCase() === name) ?? 'Dashboard';
  return { screen, parts: parts.map(decode) };
}
