import { readFileSync } from 'node:fs';

/** The exchanges of one scenario in test/recordings, in order. */
export function recordings(scenario) {
  const text = readFileSync(new URL(`../recordings/${scenario}.jsonl`, import.meta.url), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function recording(scenario, name) {
  const found = recordings(scenario).find((exchange) => exchange.name === name);
  if (!found) throw new Error(`${scenario} has no exchange named ${name}`);
  return found;
}

export const encode = (text) => new TextEncoder().encode(text);

/** A response that gives these chunks, text or bytes, one a read. */
export function responseOf(chunks, init = {}) {
  const rest = chunks[Symbol.iterator]();
  const pull = (controller) => {
    const { done, value } = rest.next();
    if (done) controller.close();
    else controller.enqueue(typeof value === 'string' ? encode(value) : value);
  };
  return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }), init);
}

/** A `fetch` that answers with these exchanges in turn, and notes what it was sent in `requests`. */
export function replay(...exchanges) {
  const requests = [];
  const fetch = async (url, init) => {
    const { response } = exchanges[requests.length];
    const body = typeof init.body === 'string' ? init.body : undefined;
    requests.push({ url, method: init.method, headers: new Headers(init.headers), body });
    return responseOf(response.chunks, { status: response.status, headers: response.headers });
  };
  return Object.assign(fetch, { requests });
}
