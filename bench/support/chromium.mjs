import { chromium } from '@playwright/test';
import { EventEmitter, once } from 'node:events';
import { json } from 'node:stream/consumers';
import { findProgram } from '../../scripts/programs.mjs';
import { bundle } from '../../test/runtimes/support.js';
import { local } from './contest.mjs';
import { listen } from './servers.mjs';

/** Runs in the page. It posts each result, and the answer to that starts the next round. */
async function runSide() {
  const [name, parameters] = JSON.parse(decodeURIComponent(location.hash.slice(1)));
  const post = (body) => fetch(`/${name}`, { method: 'POST', body: JSON.stringify(body) });
  try {
    const round = await (await import('/sides.js'))[name](parameters);
    for (let result; ; result = await round()) await post({ result });
  } catch (error) {
    await post({ error: String(error) });
  }
}

/** Serves a file of ../sides to a page. `inPage` starts one of its sides, as `inProcess` does. */
export async function serveSides(file) {
  const executablePath = findProgram('chromium');
  const script = await bundle(local(`../sides/${file}.mjs`));
  const posts = new EventEmitter();
  const { url, close } = await listen((request, response) => {
    if (request.method === 'POST') return posts.emit(request.url, request, response);
    const isScript = request.url === '/sides.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(isScript ? script : `<!doctype html><script>(${runSide})()</script>`);
  });

  async function inPage(name, parameters) {
    const browser = await chromium.launch({ executablePath });
    let waiting;
    async function answer() {
      const [request, response] = await once(posts, `/${name}`, { signal: AbortSignal.timeout(120_000) });
      const { result, error } = await json(request);
      if (error) throw new Error(`The side ${file}.${name} failed in Chromium: ${error}`);
      waiting = response;
      return result;
    }
    // Playwright is sent a copy of every WebSocket frame of a page that it opens, which doubles the cost of an insert.
    const devtools = await browser.newBrowserCDPSession();
    const page = `${url}/#${encodeURIComponent(JSON.stringify([name, parameters]))}`;
    await Promise.all([answer(), devtools.send('Target.createTarget', { url: page })]).catch(
      async (error) => {
        await browser.close();
        throw error;
      },
    );
    return { round: () => waiting.end() && answer(), close: () => browser.close() };
  }
  return { origin: url, inPage, close };
}
