import vue from '@vitejs/plugin-vue';
import { gatewayPlugin } from 'ksqlkit/vite';
import options from './gateway.js';

export default { plugins: [vue(), gatewayPlugin(options)] };
