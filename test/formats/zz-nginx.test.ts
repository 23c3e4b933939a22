import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { test } from 'vitest';
import { spawn } from 'node:child_process';
import net from 'node:net';
import { readFileSync, writeFileSync, appendFileSync } from 'node:fs';
const log = (s) => appendFileSync('/tmp/ins/ng.log', s + '\n');
const free = () =>
  new Promise((r) => {
    const s = net.createServer().listen(0, '127.0.0.1', () => {
      const p = s.address().port;
      s.close(() => r(p));
    });
  });
test('n', async () => {
  const real = process.env.KSQLDB_URL;
  const mem = createTestServer();
  const url = real ?? (await mem.listen()).url;
  const S = `INSN_${process.pid}`;
  const admin = createClient({ url });
  await admin.executeStatement(
    `CREATE STREAM ${S} (s STRING) WITH (KAFKA_TOPIC='${S}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
  );
  const gw = await serveGateway(createGateway({ upstream: url, allow: { insert: [S] } }), { port: 0 });
  const cases = [];
  for (const [un, up] of [
    ['ksql', url],
    ['gw', gw.url],
  ])
    for (const tls of [0, 1])
      for (const [cn, c] of [
        ['default', ''],
        ['unbuf10', 'proxy_request_buffering off;'],
        ['unbuf', 'proxy_request_buffering off; proxy_http_version 1.1;'],
        ['small', 'client_max_body_size 100k;'],
      ])
        cases.push({ name: `${un} ${tls ? 'h2' : 'h1'} ${cn}`, up, tls, c, un, port: await free() });
  writeFileSync(
    '/tmp/ins/ng/n.conf',
    `daemon off; user root; pid /tmp/ins/ng/pid; error_log /tmp/ins/ng/err; events{} http{access_log off; client_body_temp_path /tmp/ins/ng/b; proxy_temp_path /tmp/ins/ng/p; ssl_certificate /tmp/ins/ng/c.pem; ssl_certificate_key /tmp/ins/ng/k.pem; ${cases.map((c) => `server{listen 127.0.0.1:${c.port} ${c.tls ? 'ssl http2' : ''}; location /{proxy_pass ${c.up}; ${c.c}}}`).join('\n')}}`,
  );
  const ng = spawn('nginx', ['-c', '/tmp/ins/ng/n.conf'], { stdio: 'inherit' });
  await new Promise((r) => setTimeout(r, 1500));
  try {
    for (const c of cases) {
      log('## ' + c.name);
      const k = createClient({
        url: `http${c.tls ? 's' : ''}://127.0.0.1:${c.port}`,
        timeoutMs: 10000,
        ...(c.tls && { tls: { ca: readFileSync('/tmp/ins/ng/c.pem') } }),
      });
      const go = async (l, rows, o) => {
        const t = Date.now();
        let r;
        try {
          const i = await k.streamInserts(S, rows, o);
          r = i.route;
          r += ' ' + (await i.done()).count;
        } catch (e) {
          r += ' ' + e.name + ' ' + e.message.slice(0, 260);
        }
        log(`  ${l} ${Date.now() - t}ms ${r}`);
      };
      await go('first', [{ s: 'a' }]);
      await go('second', [{ s: 'a' }]);
      await go(
        '3MB',
        Array.from({ length: c.un == 'gw' ? 3000 : 30 }, () => ({
          s: 'x'.repeat(c.un == 'gw' ? 1000 : 100000),
        })),
      );
      await go('big', [{ s: 'x'.repeat(200000) }, { s: 'x'.repeat(950000) }]);
      await go('forced', [{ s: 'a' }], { route: 'stream' });
      await k.close();
    }
  } finally {
    ng.kill();
    await gw.close();
    await admin.executeStatement(`DROP STREAM ${S} DELETE TOPIC`);
    await admin.close();
    await mem.close();
  }
}, 600000);
