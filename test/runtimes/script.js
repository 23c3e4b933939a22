// The entry for Node, Deno and Bun. It must also end by itself.
import { runAll } from './run-all.js';

const entry = import.meta.resolve('ksqlkit');
if (!entry.endsWith('/dist/node.js')) throw new Error(`This runtime picked ${entry}.`);
console.log(JSON.stringify(await runAll(JSON.parse(process.argv[2]))));
