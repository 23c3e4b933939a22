import { gatewayPlugin } from 'ksqlkit/vite';
import options from './gateway.js';

export default { plugins: [gatewayPlugin(options)] };
