// Serves the page, and the controls that belong to the demo and not to ksqlDB.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname } from 'node:path';
import type { Counts, Setup } from '../setup.ts';

export interface Controls {
  setup(): Setup;
  counts(): Counts;
  cut(): void;
  addViewers(): void;
  removeViewers(): void;
  setRate(rate: number): void;
}

const DEFAULT_PORT = 4088;
const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** With no `port`, takes the default one, or any free one if that is busy. */
export async function listen(port: number | undefined): Promise<Server> {
  const server = createServer();
  try {
    await once(server.listen(port ?? DEFAULT_PORT, '127.0.0.1'), 'listening');
    return server;
  } catch (error) {
    if (port !== undefined) throw error;
    return listen(0);
  }
}

export function site(origin: string, folder: URL, controls: Controls) {
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(new URL(name, folder))]));

  function control(path: string): number {
    const rate = controls.setup().rates.find((each) => path === `/demo/rate/${each}`);
    if (rate) controls.setRate(rate);
    else if (path === '/demo/cut') controls.cut();
    else if (path === '/demo/viewers/add') controls.addViewers();
    else if (path === '/demo/viewers/remove') controls.removeViewers();
    else return 404;
    return 204;
  }

  return ({ method, url = '/', headers }: IncomingMessage, response: ServerResponse): void => {
    // The gateway admits one origin, so a visit by any other name, such as localhost, is sent there.
    if (`http://${headers.host ?? ''}` !== origin)
      return void response.writeHead(307, { location: origin }).end();
    if (method === 'POST')
      return void response.writeHead(headers.origin === origin ? control(url) : 403).end();
    if (url === '/demo/counts') {
      response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' });
      return void response.end(JSON.stringify(controls.counts()));
    }

    const path = url.replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    const file = files.get(path);
    if (!file) return void response.writeHead(404).end();
    const setup = controls.setup();
    const nonce = randomBytes(16).toString('base64');
    response.writeHead(200, {
      'content-type': TYPES[extname(path)],
      'content-security-policy': policy(setup.gatewayUrl, nonce),
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
    });
    response.end(path === '/index.html' ? fillIn(String(file), setup, nonce) : file);
  };
}

function fillIn(html: string, setup: Setup, nonce: string): string {
  return html.replace('%NONCE%', nonce).replace('%SETUP%', encodeURIComponent(JSON.stringify(setup)));
}

function policy(gatewayUrl: string, nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    // CodeMirror writes one style element, which carries the nonce.
    `style-src 'self' 'nonce-${nonce}'`,
    // Chromium itself writes a style attribute when text is typed over a coloured selection in the editor.
    "style-src-attr 'unsafe-inline'",
    "img-src 'self'",
    `connect-src 'self' ${gatewayUrl} ${gatewayUrl.replace('http', 'ws')}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}
