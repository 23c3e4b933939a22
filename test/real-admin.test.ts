// What only a real ksqlDB can show: Connect, Schema Registry, plans and the cluster's routes.
import * as api from 'ksqlkit';
import { describe, expect, onTestFinished, test } from 'vitest';
import { realOnly } from './conformance/admin.js';
import { runCase } from './conformance/suite.js';

const url = process.env.KSQLDB_URL;

describe.skipIf(!url)('ksqlDB', () => {
  for (const [name, run] of Object.entries(realOnly))
    test(name, () => runCase({ run }, { api, options: { url }, real: true }));

  test("hands a connector's configuration to Connect unchanged, whatever variables are defined", async () => {
    const name = `ksqlkit-${crypto.randomUUID()}`;
    const config = {
      'connector.class': 'FileStreamSink',
      'topics.regex': name,
      secret: '${file:/etc/app.properties:password}',
      "it's ${v}": '${v} $${v} ${w:-d} \'; -- \\ "é😀"',
    };
    let echoed;
    const fetch = async (...request) => {
      const response = await globalThis.fetch(...request);
      echoed ??= (await response.clone().json())[0]?.info.config;
      return response;
    };
    const ksql = api.createClient({ url, fetch, variables: { v: 'oops', file: 'oops' } });
    onTestFinished(() => ksql.dropConnector(name, { ifExists: true }));
    await ksql.createConnector(name, { type: 'sink', config });
    expect(echoed).toEqual({ ...config, name });
  });
});
