// Checks the Host and Origin headers, and makes the CORS headers for responses.
import { UsageError } from '@ksqlkit/core';
import { excerpt, wire } from '@ksqlkit/core/internal';
import type { GatewayOptions } from '../api.ts';
import type { IncomingRequest } from '../base/call.ts';
import { checkList } from '../base/checks.ts';
import { forbidden } from '../base/gateway-error.ts';

/** These hosts are always allowed. DNS rebinding needs a domain name that the attacker controls. */
const SAFE_HOST = /^(localhost|[\d.]+|\[[\da-f:.]+\])$/;

export class OriginCheck {
  readonly #isAllowedOrigin: (origin: string) => boolean;
  readonly #anyOrigin: boolean;
  readonly #hosts: Set<string>;

  constructor({ origins = [], hosts = [] }: GatewayOptions) {
    const listed = typeof origins === 'function' ? [] : checkList('origins', origins);
    const named = listed.filter((origin) => origin !== '*').map(parseOrigin);
    this.#anyOrigin = named.length < listed.length;
    this.#isAllowedOrigin =
      typeof origins === 'function'
        ? (origin) => returnsTrue(origins, origin)
        : (origin) => named.some((url) => originOf(url) === origin);
    this.#hosts = new Set([...named, ...checkList('hosts', hosts).map(parseHost)].map((url) => url.hostname));
  }

  /** Throws a GatewayError if the Host or Origin is not allowed. */
  check(hostInUrl: string, headers: Headers): void {
    for (const host of [hostInUrl, headers.get('host')]) {
      const name = host?.toLowerCase().replace(/:\d*$/, '');
      if (name === undefined || SAFE_HOST.test(name) || this.#hosts.has(name)) continue;
      throw forbidden(`the host ${excerpt(name)}`, 'hosts', '--allow-host');
    }
    const origin = headers.get('origin');
    if (origin !== null && !this.#anyOrigin && !this.#isAllowedOrigin(origin)) {
      throw forbidden(`the origin ${excerpt(origin)}`, 'origins', '--origin');
    }
  }

  /**
   * Returns the headers that `authorize` may see. If only `'*'` allows the origin, the credentials that a
   * browser adds by itself are removed: cookies, and a password that it remembers for the host.
   */
  trustedHeaders({ method, headers }: IncomingRequest, isUpgrade = false): Headers {
    if (this.#trusts(headers)) return headers;
    const kept = new Headers(headers);
    kept.delete('cookie');
    // A cross-origin JSON request needs a preflight, after which `'*'` stops the browser from adding
    // credentials. So its `Authorization` was set by the page, and can stay.
    const isJson = /^application\/([\w.]+\+)?json\b/i.test(headers.get('content-type') ?? '');
    const isBearer = /^bearer /i.test(headers.get('authorization') ?? '');
    if (isUpgrade || (method === 'POST' && !isJson && !isBearer)) kept.delete('authorization');
    return kept;
  }

  #trusts(headers: Headers): boolean {
    const origin = headers.get('origin');
    return origin === null || this.#isAllowedOrigin(origin);
  }

  /** The headers to add to every response, errors included. `headers` are the request's. */
  responseHeaders(headers: Headers): Record<string, string> {
    const origin = headers.get('origin');
    const trusted = this.#trusts(headers);
    return {
      vary: 'origin',
      // Proxies would otherwise hold rows back, to buffer or compress them.
      'cache-control': 'no-store, no-transform',
      'x-accel-buffering': 'no',
      'x-content-type-options': 'nosniff',
      [wire.TUNNEL_HEADER]: wire.TUNNEL_VERSION,
      ...(origin !== null &&
        (trusted || this.#anyOrigin) && {
          'access-control-allow-origin': trusted ? origin : '*',
          ...(trusted && { 'access-control-allow-credentials': 'true' }),
          'access-control-expose-headers': `${wire.TUNNEL_HEADER}, ${wire.HEARTBEAT_HEADER}, ${wire.QUERY_KIND_HEADER}, retry-after`,
        }),
    };
  }
}

/** The answer to a preflight that has passed the check. */
export function preflight({ headers }: IncomingRequest): Response {
  return new Response(null, {
    status: 204,
    headers: {
      'access-control-allow-methods': 'GET, POST',
      'access-control-allow-headers': headers.get('access-control-request-headers') ?? '',
      'access-control-max-age': '600',
    },
  });
}

function returnsTrue(isAllowed: (origin: string) => unknown, origin: string): boolean {
  try {
    // Compare with `true`, because an async function's promise is truthy and would allow every origin.
    return isAllowed(origin) === true;
  } catch {
    // A callback that calls `new URL(origin)` throws for the origin "null".
    return false;
  }
}

/** Like `URL.origin`, which is "null" for the schemes of apps and browser extensions. */
function originOf({ protocol, host }: URL): string {
  return `${protocol}//${host}`;
}

function parseOrigin(origin: string): URL {
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  if (url?.host && !url.host.includes('*') && url.href.replace(/\/$/, '') === originOf(url)) return url;
  throw new UsageError(`An origin is a scheme and a host, such as https://app.example.com, not ${origin}.`);
}

function parseHost(host: string): URL {
  if (/^[^/*@\s]+$/.test(host) && URL.canParse(`http://${host}`)) return new URL(`http://${host}`);
  throw new UsageError(`A host is a name such as ksql.example.com, not ${host}.`);
}
