import { createClient } from 'ksqlkit';
import { ksqlPlugin } from 'ksqlkit/vue';
import { createApp } from 'vue';
import App from './App.vue';
import type { Schema } from './ksql-types';

createApp(App)
  .use(ksqlPlugin(createClient<Schema>({ url: '/ksql' })))
  .mount('#root');
