// The entry for `workerd test`.
import { runAll } from './run-all.js';

export default {
  async test(_, { TARGET }) {
    console.log(JSON.stringify(await runAll(TARGET)));
  },
};
