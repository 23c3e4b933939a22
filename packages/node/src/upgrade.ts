// Once a Node server has a listener for upgrades, every request with an `Upgrade` header goes there.
import type { IncomingMessage } from 'node:http';

export function asksForWebSocket({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === 'websocket';
}

/**
 * Has the server answer as if no upgrade had been offered, as curl and Java offer h2c. Node has taken
 * its parser off the connection by now, so the request is put back and the connection handed in again.
 */
export function declineUpgrade(
  server: { emit(event: string, socket: unknown): unknown },
  { method = 'GET', url = '/', httpVersion, rawHeaders, socket }: IncomingMessage,
  head: Buffer,
): void {
  // Without `Connection: close`, each further offer would leave more listeners on the socket.
  let text = `${method} ${url} HTTP/${httpVersion}\r\nconnection: close\r\n`;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const [name = '', value = ''] = rawHeaders.slice(at, at + 2);
    if (!/^((proxy-)?connection|upgrade)$/i.test(name)) text += `${name}: ${value}\r\n`;
  }
  socket.unshift(Buffer.concat([Buffer.from(`${text}\r\n`, 'latin1'), head]));
  server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket);
}
