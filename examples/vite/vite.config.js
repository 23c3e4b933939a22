import { createGateway } from 'ksqlkit/gateway';
import { attachGateway } from 'ksqlkit/gateway/serve';
import options from './gateway.js';

function serve(vite) {
  const origins = (origin) => vite.resolvedUrls.local.includes(`${origin}/`);
  attachGateway(vite.httpServer, createGateway({ ...options, origins }));
}

export default { plugins: [{ name: 'ksqlkit', configureServer: serve, configurePreviewServer: serve }] };
