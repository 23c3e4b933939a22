// Runs the system's nginx on loopback, as the caller's own process and with all its files in a temporary folder.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { generate } from 'selfsigned';
import { findProgram } from '../../scripts/programs.mjs';

const RECIPE = readFileSync(new URL('../../examples/nginx.conf', import.meta.url), 'utf8');

/** The least that a site needs, with every setting left as it is installed. */
const bare = (listen) => `
  upstream ksql { server 10.0.0.1:8080; }
  server {
    listen ${listen};
    ssl_certificate cert;
    ssl_certificate_key key;
    location / { proxy_pass http://ksql; proxy_set_header Host $host; }
  }`;
const SITES = { installed: bare('80'), http2: bare('443 ssl http2'), recipe: RECIPE };

let identity;
const makeIdentity = () =>
  generate([{ name: 'commonName', value: 'nginx' }], {
    keySize: 2048,
    algorithm: 'sha256',
    extensions: [
      { name: 'basicConstraints', cA: true },
      { name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] },
    ],
  });

/** The settings of Debian's nginx.conf that bear on a proxy, around one site. */
const mainConfig = (site) => `
  daemon off;
  ${process.getuid?.() === 0 ? `user ${userInfo().username};` : ''}
  pid nginx.pid;
  error_log stderr;
  events { worker_connections 768; }
  http {
    sendfile on;
    tcp_nopush on;
    gzip on;
    access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`).join('')}
    ${site}
  }`;

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/**
 * Starts nginx in front of one or more `http:` URLs. `site` is `recipe` (examples/nginx.conf), `installed` (plain HTTP)
 * or `http2` (as installed, with TLS and HTTP/2). `edit` may change the site's text. Give a client `tls: {ca}`.
 */
export async function startNginx(upstreams, { site = 'recipe', edit = (text) => text } = {}) {
  const { cert: ca, private: key } = (identity ??= makeIdentity());
  const folder = mkdtempSync(join(tmpdir(), 'nginx-'));
  const port = await freePort();
  const servers = [upstreams].flat().map((url) => `server ${new URL(url).host};`);
  const text = edit(SITES[site])
    .replace(/(server [\d.]+:\d+;\s*)+/, servers.join(''))
    .replace(/listen \d+/, `listen 127.0.0.1:${port}`)
    .replace(/ssl_certificate .*/, 'ssl_certificate cert;')
    .replace(/ssl_certificate_key .*/, 'ssl_certificate_key key;');
  for (const [name, content] of Object.entries({ cert: ca, key, 'nginx.conf': mainConfig(text) }))
    writeFileSync(join(folder, name), content);

  const child = spawn(findProgram('nginx'), ['-p', folder, '-c', 'nginx.conf'], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const stop = () => {
    process.off('exit', stop);
    child.kill();
    rmSync(folder, { recursive: true, force: true });
  };
  process.on('exit', stop);
  const exited = once(child, 'close').finally(stop);
  // nginx writes this file once it listens.
  while (!existsSync(join(folder, 'nginx.pid'))) {
    if (await Promise.race([exited, sleep(10)])) throw new Error(`nginx did not start: ${log}`);
  }
  return {
    url: `${site === 'installed' ? 'http' : 'https'}://127.0.0.1:${port}`,
    ca,
    /** nginx's error log so far. */
    log: () => log,
    async close() {
      child.kill();
      await exited;
    },
  };
}
