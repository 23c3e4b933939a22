import { UsageError } from '../base/errors.ts';
import { mergeProperties } from '../base/properties.ts';
import { requestReply } from '../session/request-reply.ts';
import type { Properties, StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { withVariables } from '../sql/prepare.ts';
import { splitStatements } from '../sql/statements.ts';
import { parseJson } from '../transport/body.ts';

export interface RawResponse {
  status: number;
  body: string;
  /** The body through `JSON.parse`, which rounds large numbers. `body` keeps every digit. */
  json(): unknown;
}

/** A request to any route. Every method except `send` returns the same builder. */
export interface RequestBuilder {
  /** Sets fields of the JSON body. */
  payload(key: string, value: unknown): RequestBuilder;
  payload(fields: Readonly<Record<string, unknown>>): RequestBuilder;
  property(name: string, value: Properties[string]): RequestBuilder;
  properties(properties: Properties): RequestBuilder;
  /** The field that holds the properties. Default `'properties'`; `/ksql` reads `'streamsProperties'`. */
  propertiesKey(key: string): RequestBuilder;
  /** Resolves with the whole reply, whatever its status. */
  send(options?: StatementOptions): Promise<RawResponse>;
}

/** `around` wraps each `send`, to check its options and trace it. */
export function buildRequest(
  session: Session,
  verb: string,
  path: string,
  around: (options: StatementOptions, send: () => Promise<RawResponse>) => Promise<RawResponse>,
): RequestBuilder {
  // Any other path would become part of the host name, and could send the credentials elsewhere.
  if (!path.startsWith('/')) throw new UsageError('path must start with a slash.');
  const method = verb.toUpperCase();
  const read = method === 'GET' || method === 'HEAD';
  let payload = {};
  let own: Properties = {};
  let propertiesKey = 'properties';

  async function send(options: StatementOptions): Promise<RawResponse> {
    if (read && Object.keys({ ...payload, ...own }).length > 0)
      throw new UsageError(`${method} cannot carry a payload or properties.`);
    const { properties, variables } = session.settings(options);
    const fields = {
      [propertiesKey]: mergeProperties(mergeProperties(properties, own), options.properties),
      sessionVariables: withVariables('', variables).sessionVariables,
      ...payload,
    };
    const { ksql } = fields as { ksql?: unknown };
    const multiStatement =
      ksql !== undefined && (typeof ksql !== 'string' || splitStatements(ksql).length > 1);
    const body = read ? undefined : JSON.stringify(fields);
    const { status, text } = await requestReply(
      session,
      { method, path, body, read, multiStatement, anyStatus: true },
      options,
    );
    return { status, body: text, json: () => parseJson(text) };
  }

  const builder: RequestBuilder = {
    payload(key: string | object, value?: unknown) {
      payload = { ...payload, ...(typeof key === 'string' ? { [key]: value } : key) };
      return builder;
    },
    property: (name, value) => builder.properties({ [name]: value }),
    properties(more) {
      own = mergeProperties(own, more);
      return builder;
    },
    propertiesKey(key) {
      propertiesKey = key;
      return builder;
    },
    send: (options = {}) => around(options, () => send(options)),
  };
  return builder;
}
