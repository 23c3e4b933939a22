// Answers `GET /ready` by probing ksqlDB. That route needs no credentials, so the probes are shared and
// rate-limited.
import { messageOf, Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import type { Upstream } from './upstream.ts';

const PROBE_MS = 3000;
/** The minimum time between probes. A request that comes sooner waits for the next probe, so no answer is stale. */
const SPACING_MS = 250;

export class Readiness {
  readonly #upstream: Upstream;
  #probe: Promise<void> | undefined;
  #nextAt = 0;

  constructor(upstream: Upstream) {
    this.#upstream = upstream;
  }

  /** Rejects with a GatewayError if ksqlDB is not ready. */
  check(): Promise<void> {
    return (this.#probe ??= this.#runProbe().finally(() => {
      this.#probe = undefined;
      this.#nextAt = performance.now() + SPACING_MS;
    }));
  }

  async #runProbe(): Promise<void> {
    const scope = new Scope();
    scope.setDeadline(PROBE_MS, `ksqlDB did not answer within ${PROBE_MS} ms.`);
    try {
      await scope.sleep(Math.max(this.#nextAt - performance.now(), 0));
      // /healthcheck needs no credentials, so only /info shows that ksqlDB accepts the gateway's.
      for (const path of this.#upstream.hasCredentials ? ['/healthcheck', '/info'] : ['/healthcheck']) {
        const { status, text } = await this.#upstream.text({ path, read: true }, scope);
        if (status !== 200) throw new Error(`ksqlDB answered ${status} to ${path}.`);
        if ((JSON.parse(text) as { isHealthy?: unknown }).isHealthy === false)
          throw new Error('ksqlDB says that it is not healthy.');
      }
    } catch (error) {
      const cause = error instanceof GatewayError ? (error.cause ?? error) : error;
      throw new GatewayError(503, 'ksqlDB is not ready.', {
        reason: `ksqlDB is not ready: ${messageOf(cause)}`,
      });
    } finally {
      scope.end();
    }
  }
}
