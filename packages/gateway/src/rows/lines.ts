// The lines that the gateway writes into a result itself. docs/tunnel.md describes them.

export const markerLine = (gateway: object): string => `${JSON.stringify({ gateway })},\n`;

/** ksqlDB is there, and a table's rows are complete. */
export const CURRENT = markerLine({ current: true });
/** The gateway has lost ksqlDB. */
export const LOST = markerLine({ lost: true });

const encoder = new TextEncoder();
export const encode = (text: string): Uint8Array => encoder.encode(text);
