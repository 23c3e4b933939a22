import { createRemoteJWKSet, errors, jwtVerify } from 'jose';

const { JWKS_URL, JWT_ISSUER } = process.env;
if (!JWKS_URL || !JWT_ISSUER) throw new Error('Set JWKS_URL and JWT_ISSUER.');
const keys = createRemoteJWKSet(new URL(JWKS_URL));
const claims = { issuer: JWT_ISSUER, audience: 'ksql', requiredClaims: ['sub', 'exp', 'account'] };

// `supplied` takes the account from `authorize`, so that a page cannot choose another.
const ownRows = { parameters: { account: 'STRING' }, supplied: ['account'], match: { ACCOUNT: 'account' } };

export default {
  origins: ['https://app.example.com'],
  hosts: ['ksql.example.com'],
  trustProxy: 1,
  allow: { read: false, insert: [{ source: 'TRADES', match: { ACCOUNT: 'account' } }] },
  queries: {
    trades: { sql: 'SELECT * FROM trades EMIT CHANGES', warm: true, history: 10, ...ownRows },
    totals: { sql: 'SELECT * FROM totals EMIT CHANGES', warm: true, load: 'scan', ...ownRows },
  },
  // Two gateways take at most 80 of the 100 push queries that a ksqlDB node allows.
  limits: { queries: 40, queriesPerCaller: 10, startsPerCaller: 5, sharedBytesPerCaller: 16 * 1024 * 1024 },
  async authorize({ headers }) {
    const token = headers.get('authorization')?.replace(/^Bearer /, '') ?? '';
    try {
      const { sub, account, exp } = (await jwtVerify(token, keys, claims)).payload;
      return { id: sub, parameters: { account }, expiresAt: new Date(exp * 1000) };
    } catch (error) {
      // A bad token is a 401. Keys that cannot be fetched are a 500.
      const keysUnavailable = /GENERIC|TIMEOUT|JWKS_INVALID/.test(error.code);
      if (error instanceof errors.JOSEError && !keysUnavailable) return false;
      throw error;
    }
  },
};
