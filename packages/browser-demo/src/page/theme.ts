// Light or dark: the system's, until the user chooses.
import { useSyncExternalStore } from 'react';

export type Theme = 'light' | 'dark';

const system = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<() => void>();
const root = document.documentElement;

function apply(): void {
  root.dataset.theme = localStorage.getItem('theme') ?? (system.matches ? 'dark' : 'light');
  for (const listener of listeners) listener();
}
system.addEventListener('change', apply);
apply();

export function setTheme(theme: Theme): void {
  localStorage.setItem('theme', theme);
  apply();
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useTheme = (): Theme =>
  useSyncExternalStore(subscribe, () => (root.dataset.theme === 'dark' ? 'dark' : 'light'));
