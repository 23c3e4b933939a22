import { expect, test } from '@playwright/test';
import { execFile } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { allPassed, bin, bundle, env, local, real, startGateway, startUpstream } from './support.js';

const run = (command, ...args) => promisify(execFile)(command, args, { env });
const script =
  (...command) =>
  (target) =>
    run(...command, local('script.js'), JSON.stringify(target));

async function workerd(target) {
  const folder = test.info().outputDir;
  await mkdir(folder, { recursive: true });
  await writeFile(`${folder}/worker.js`, await bundle('worker.js', ['workerd']));
  await writeFile(`${folder}/target.json`, JSON.stringify(target));
  await writeFile(
    `${folder}/config.capnp`,
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "suite", worker = (
        compatibilityDate = "2026-12-01",
        modules = [(name = "worker.js", esModule = embed "worker.js")],
        bindings = [(name = "TARGET", json = embed "target.json")],
        globalOutbound = "servers")),
      (name = "servers", network = (allow = ${real ? '["local", "private", "public"]' : '["local"]'}, tlsOptions = (trustBrowserCas = true))),
    ]);`,
  );
  return run(bin('workerd'), 'test', `${folder}/config.capnp`, 'suite');
}

const DUPLEX = ['stream', 'batch', 'sql'];
const RUNTIMES = {
  Node: { start: script(process.execPath), direct: DUPLEX },
  Deno: {
    start: script(bin('deno'), 'run', '--no-lock', '--allow-net', '--allow-env', '--allow-read'),
    direct: DUPLEX,
  },
  Bun: { start: script(bin('bun')), direct: DUPLEX },
  workerd: { start: workerd, direct: ['sql'] },
};

let upstream;
let gateway;
test.beforeAll(async () => {
  upstream = await startUpstream();
  gateway = await startGateway(upstream.url);
});
test.afterAll(() => Promise.all([gateway.close(), upstream.close()]));

for (const [name, { start, direct }] of Object.entries(RUNTIMES)) {
  const passes = async (options, routes) => {
    const { stdout, stderr } = await start({ options, routes, real });
    expect(JSON.parse(/\{"passed".*/.exec(stdout + stderr)[0])).toEqual(allPassed);
  };
  test(`${name}, straight to the server`, () => passes({ url: upstream.url }, direct));
  test(`${name}, through the gateway`, () => passes({ url: gateway.url }, DUPLEX));
}
