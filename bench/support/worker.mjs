// Hosts one side of a comparison, in Node, Deno or Bun. Each line of input runs a round, and each line of output is a result.
import process from 'node:process';
import { createInterface } from 'node:readline';

const [module, name, parameters] = JSON.parse(process.argv[2]);
const round = await (await import(module))[name](parameters);
console.log('null');
for await (const line of createInterface({ input: process.stdin }))
  console.log(JSON.stringify(await round(JSON.parse(line))));
process.exit();
