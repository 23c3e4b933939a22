import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Runs shell commands side by side, and exits if any fails. Of several, each prints once it has ended. */
export async function together(...commands) {
  const stdio = commands.length > 1 ? 'pipe' : 'inherit';
  const passed = await Promise.all(
    commands.map(async (command) => {
      const start = Date.now();
      const child = spawn(command, { shell: true, stdio });
      const output = [];
      for (const pipe of [child.stdout, child.stderr]) pipe?.on('data', (chunk) => output.push(chunk));
      const [status] = await once(child, 'close');
      const seconds = Math.round((Date.now() - start) / 1000);
      console.log(
        `${Buffer.concat(output)}${status === 0 ? 'Passed' : 'FAILED'} in ${seconds} s: ${command.slice(0, 100)}`,
      );
      return status === 0;
    }),
  );
  if (passed.includes(false)) process.exit(1);
}
