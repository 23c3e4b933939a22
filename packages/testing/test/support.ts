import { connect } from 'node:http2';
import { onTestFinished } from 'vitest';
import { createTestServer } from 'ksqlkit/testing';

export const V1 = 'application/vnd.ksql.v1+json';
export const EARLIEST = { 'auto.offset.reset': 'earliest' };

/** Reads a body as text, a piece at a time. */
export function reading(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const body = {
    text: '',
    cancel: () => reader.cancel(),
    async until(wanted) {
      while (!body.text.includes(wanted)) {
        const { done, value } = await reader.read();
        if (done) throw new Error(`The body ended without ${wanted}: ${body.text}`);
        body.text += value;
      }
      return body.text;
    },
    async rest() {
      for (let next = await reader.read(); !next.done; next = await reader.read()) body.text += next.value;
      return body.text;
    },
  };
  return body;
}

/** Just enough of `fetch` over cleartext HTTP/2, with a connection for each request. */
export function fetchHttp2(url, { method = 'GET', headers = {}, body, signal } = {}) {
  const { origin, pathname } = new URL(url);
  const session = connect(origin).on('error', () => {});
  onTestFinished(() => session.destroy());
  const stream = session.request({ ':method': method, ':path': pathname, ...headers }, { signal });
  if (typeof body === 'string') stream.end(body);
  else if (body) {
    const sink = new WritableStream({
      write: (chunk) => void stream.write(chunk),
      close: () => void stream.end(),
    });
    body.pipeTo(sink).catch(() => {});
  }
  return new Promise((resolve, reject) => {
    stream.on('error', reject).on('close', () => reject(new Error('closed')));
    stream.on('response', ({ ':status': status }) => {
      const chunks = stream[Symbol.asyncIterator]();
      const source = {
        async pull(controller) {
          const { done, value } = await chunks.next();
          // Node ends a stream quietly when its socket dies.
          if (done && stream.rstCode) controller.error(new Error('reset'));
          else if (done) controller.close();
          else controller.enqueue(value);
        },
        cancel: () => void stream.destroy(),
      };
      resolve(new Response(new ReadableStream(source, { highWaterMark: 0 }), { status }));
    });
  });
}

/** A request body that a test writes to as it goes. */
export function upload() {
  const { readable, writable } = new TextEncoderStream();
  const writer = writable.getWriter();
  return { body: readable, write: (text) => void writer.write(text).catch(() => {}), writer };
}

export const TRANSPORTS = ['fetch', 'HTTP/1.1', 'HTTP/2'];

/** A server that closes with the test, and raw calls to it. */
export async function start(options = {}, transport = 'fetch') {
  const server = createTestServer(options);
  onTestFinished(server.close);
  const url = transport === 'fetch' ? 'http://ksqldb.test' : (await server.listen()).url;
  const send = { fetch: server.fetch, 'HTTP/1.1': fetch, 'HTTP/2': fetchHttp2 }[transport];
  const post = (path, body, init = {}) => {
    const raw = typeof body === 'string' || body instanceof ReadableStream;
    return send(url + path, {
      method: 'POST',
      body: raw ? body : JSON.stringify(body),
      duplex: 'half',
      ...init,
    });
  };
  const checked = async (response) => {
    const text = await response.text();
    if (!response.ok) throw new Error(JSON.parse(text).message);
    return text;
  };
  return {
    server,
    url,
    post,
    get: (path, init) => send(url + path, init),
    run: async (ksql, more = {}) => JSON.parse(await checked(await post('/ksql', { ksql, ...more }))),
    /** The rows of a query that ends, as written on the wire. */
    rows: async (sql, properties = {}) =>
      (await checked(await post('/query-stream', { sql, properties }))).split('\n').slice(1, -1),
    push: async (sql, more = {}, init = {}) =>
      reading(await post('/query-stream', { sql, ...more }, { headers: { accept: V1 }, ...init })),
  };
}

export const create = (what, more = '') =>
  `CREATE ${what} WITH (KAFKA_TOPIC='${what.split(' ')[1]}', PARTITIONS=1, FORMAT='JSON'${more});`;
