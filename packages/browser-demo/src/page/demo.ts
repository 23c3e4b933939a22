// All that the page knows of the demo's own server. An application would have only the gateway's URL.
import type { Counts, Setup } from '../setup.ts';

const meta = document.querySelector<HTMLMetaElement>('meta[name="demo-setup"]');

export const setup = JSON.parse(decodeURIComponent(meta?.content ?? '')) as Setup;

export const QUOTES = `${setup.prefix}QUOTES`;
export const TRADES = `${setup.prefix}TRADES`;
export const POSITIONS = `${setup.prefix}POSITIONS`;

async function post(path: string): Promise<void> {
  const response = await fetch(`/demo/${path}`, { method: 'POST' }).catch(() => undefined);
  if (!response?.ok)
    throw new Error('The demo is not running. Start it with npm start, and reload this page.');
}

export const cutConnection = () => post('cut');
export const setRate = (rate: number) => post(`rate/${rate}`);
export const addViewers = () => post('viewers/add');
export const removeViewers = () => post('viewers/remove');

/** Undefined while the demo is not running. */
export const getCounts = () =>
  fetch('/demo/counts')
    .then((response) => response.json() as Promise<Counts>)
    .catch(() => undefined);
