// Says how a file of types differs from what would be written now.
const MAX_LINES = 40;

/** Lines that start with `+` for what the file lacks, and with `-` for what it should no longer have. */
export function differences(found: string, wanted: string): string[] {
  const [before, after] = [membersByDeclaration(found), membersByDeclaration(wanted)];
  const all = [...new Set([...after.keys(), ...before.keys()])].flatMap((name) => {
    const [old, now] = [before.get(name), after.get(name)];
    if (!old || !now) return `${now ? '+' : '-'} ${name}`;
    return [
      ...old.filter((member) => !now.includes(member)).map((member) => `- ${name}.${member}`),
      ...now.filter((member) => !old.includes(member)).map((member) => `+ ${name}.${member}`),
    ];
  });
  // These two list every source, so they would repeat each one that was added or removed.
  const main = all.filter((line) => !/^. (Schema\.sources|Tables)\b/.test(line));
  const lines = main.length > 0 ? main : all;
  if (lines.length === 0) return ['Only its order, comments or formatting differ.'];
  const more = lines.length - MAX_LINES;
  return more > 0 ? [...lines.slice(0, MAX_LINES), `… and ${more} more.`] : lines;
}

/** A nested member has its path before it, as in `ADDRESS.ZIP: string | null`. */
function membersByDeclaration(text: string): Map<string, string[]> {
  const declarations = new Map<string, string[]>();
  let members: string[] = [];
  const path: string[] = [];
  for (const line of text.split('\n').map((each) => each.trim().replace(/[;,]$/, ''))) {
    const name = /^export (?:interface|const) ([\w$]+)/.exec(line)?.[1];
    if (name) {
      declarations.set(name, (members = []));
      path.length = 0;
    } else if (line.startsWith('}')) {
      // The end of a nested type says whether it is an array, or which row a query gives.
      const owner = path.join('.');
      if (path.pop() !== undefined && line !== '}') members.push(`${owner}: {…${line}`);
    } else if (line.endsWith('{')) path.push(line.replace(/\??: .*/, ''));
    else if (line && !/^(\/[/*]|import )/.test(line)) members.push([...path, line].join('.'));
  }
  return declarations;
}
