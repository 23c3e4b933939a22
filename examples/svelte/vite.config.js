import { svelte } from '@sveltejs/vite-plugin-svelte';
import { gatewayPlugin } from 'ksqlkit/vite';
import options from './gateway.js';

export default { plugins: [svelte(), gatewayPlugin(options)] };
