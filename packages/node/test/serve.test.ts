import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fetchHttp2, reading, upload } from '../../testing/test/support.ts';
import { serve } from '../src/serve.ts';

async function start(handler, options = {}) {
  const listener = await serve(handler, options);
  onTestFinished(listener.close);
  return listener;
}

/** Waits until a growing count has stopped. */
async function settled(count) {
  let last = -1;
  await vi.waitUntil(() => last === (last = count()) && last > 0, { interval: 100, timeout: 20_000 });
  return last;
}

describe.each([
  ['1.1', fetch],
  ['2', fetchHttp2],
])('HTTP/%s', (httpVersion, send) => {
  test('the handler gets the request, the version and the address', async () => {
    const { url } = await start(async (request, caller) =>
      Response.json({
        ...caller,
        url: request.url,
        tag: request.headers.get('x-tag'),
        body: await request.text(),
      }),
    );
    const response = await send(`${url}//odd/path`, { method: 'POST', headers: { 'x-tag': 'a' }, body: 'é' });
    const expected = {
      httpVersion,
      remoteAddress: '127.0.0.1',
      url: `${url}//odd/path`,
      tag: 'a',
      body: 'é',
    };
    expect(await response.json()).toEqual(expected);
  });

  test('both bodies stream at once', async () => {
    const { url } = await start((request) => new Response(request.body));
    const { body, write, writer } = upload();
    write('one');
    const echo = reading(await send(url, { method: 'POST', body, duplex: 'half' }));
    await echo.until('one');
    write('two');
    await writer.close();
    expect(await echo.rest()).toBe('onetwo');
  });

  test('headers come before any body, and a caller that goes is noticed', async () => {
    const [cancel, abort] = [vi.fn(), vi.fn()];
    const { url } = await start((request) => {
      request.signal.addEventListener('abort', abort);
      return new Response(new ReadableStream({ cancel }));
    });
    await (await send(url)).body.cancel();
    await vi.waitFor(
      () => expect([cancel.mock.calls.length, abort.mock.calls.length]).toEqual([1, 1]),
      10_000,
    );
  });

  test('a caller that does not read holds the response back', async () => {
    let megabytes = 0;
    const pull = (controller) =>
      megabytes++ < 200 ? controller.enqueue(new Uint8Array(1 << 20)) : controller.close();
    const { url } = await start(() => new Response(new ReadableStream({ pull })));
    const response = await send(url);
    expect(await settled(() => megabytes)).toBeLessThan(50);
    await response.body.cancel();
  });

  test('an upload that is broken off fails, and does not just end', async () => {
    let text;
    const { url } = await start((request) => {
      text = request.text().catch((error) => error);
      return new Response(new ReadableStream());
    });
    const [{ body, write }, controller] = [upload(), new AbortController()];
    write('half');
    await send(url, { method: 'POST', body, duplex: 'half', signal: controller.signal });
    controller.abort();
    expect(await text).toBeInstanceOf(Error);
  });

  test('a refusal arrives although the upload was cancelled', async () => {
    const { url } = await start(async (request) => {
      await request.body.cancel();
      return new Response('Too large', { status: 413 });
    });
    const response = await send(url, { method: 'POST', body: 'x'.repeat(5_000_000) });
    expect([response.status, await response.text()]).toEqual([413, 'Too large']);
  });

  test('a handler that throws gives a bare 500', async () => {
    const [error, onError] = [new Error('Secret'), vi.fn()];
    const { url } = await start(() => Promise.reject(error), { onError });
    const response = await send(url);
    expect([response.status, await response.text(), onError.mock.calls]).toEqual([500, '', [[error]]]);
  });

  test('close() does not wait for an open response', async () => {
    const { url, close } = await start(() => new Response(new ReadableStream()));
    const response = await send(url);
    await close();
    await expect(response.text()).rejects.toThrow();
  });
});

async function raw(url, ...pieces) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').setNoDelay();
  onTestFinished(() => void socket.destroy());
  for (const piece of pieces) await new Promise((resolve) => socket.write(piece, resolve));
  return String(await once(socket, 'data'));
}

test('an upgrade goes to its hook', async () => {
  const upgrade = (request, socket) => socket.write(`upgraded ${request.url}`);
  const { url } = await start(() => new Response(), { upgrade });
  const request = 'GET /ws HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n';
  expect(await raw(url, request)).toBe('upgraded /ws');
});

test('a request that starts like the HTTP/2 preface is still HTTP/1.1', async () => {
  const { url } = await start(
    (request) => new Response(null, { status: request.method === 'PUT' ? 204 : 500 }),
  );
  expect(await raw(url, 'P', 'UT / HTTP/1.1\r\nHost: a\r\n\r\n')).toMatch(/^HTTP\/1.1 204/);
});

test('a Host that would change the path is refused', async () => {
  const { url } = await start(() => new Response());
  expect(await raw(url, 'GET /b HTTP/1.1\r\nHost: a/admin?\r\n\r\n')).toMatch(/^HTTP\/1.1 400/);
});

test('a port in use is an error', async () => {
  const { url } = await start(() => new Response());
  await expect(serve(() => new Response(), { port: Number(new URL(url).port) })).rejects.toThrow(
    'EADDRINUSE',
  );
});
