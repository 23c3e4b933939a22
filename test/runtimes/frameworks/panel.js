// What the three test apps share. An app takes a client and a list of panels, and each panel calls one hook.
import { namedQuery } from 'ksqlkit';

/** Every text that each panel has rendered, and its latest result and client. */
export const rendered = {};
export const latest = {};

export const queryOf = ({ query, parameters }) => query && namedQuery(query)(parameters);

/** Gives new objects each time, as options that are written inline do. */
export const optionsOf = ({ options = {} }) => JSON.parse(JSON.stringify(options));

/** Gives a panel's text, and records it. */
export function textOf(id, { state, rows, total, refresh }, ksql) {
  const text = `${state}: ${rows
    .map(({ K, N }) => `${K}=${N}`)
    .sort()
    .join(' ')}`.trim();
  if ((rendered[id] ??= []).at(-1) !== text) rendered[id].push(text);
  latest[id] = { total, refresh, ksql };
  return text;
}
