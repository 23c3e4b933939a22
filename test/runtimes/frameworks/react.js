import * as hooks from 'ksqlkit/react';
import { createElement as h, StrictMode } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { optionsOf, queryOf, textOf } from './panel.js';

function Panel({ panel }) {
  const result = hooks[panel.hook](queryOf(panel), optionsOf(panel));
  return h('p', { id: panel.id }, textOf(panel.id, result, hooks.useKsql()));
}

function app({ client, panels }) {
  const children = panels.map((panel) => h(Panel, { key: panel.id, panel }));
  return h(StrictMode, null, h(hooks.KsqlProvider, { client }, children));
}

export const renderOnServer = (props) => renderToString(app(props));

export function mount(element, props) {
  const isHydration = element.hasChildNodes();
  const root = isHydration ? hydrateRoot(element, app(props)) : createRoot(element);
  if (!isHydration) root.render(app(props));
  return (next) => root.render(app(next));
}
