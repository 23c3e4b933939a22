/** Gives a function that stops it. CPU time is the whole process's, and is unknown in a browser. */
export function stopwatch() {
  const cpu = globalThis.process?.cpuUsage();
  const start = performance.now();
  return (count, expected = count) => {
    const ms = performance.now() - start;
    const { user, system } = cpu ? process.cpuUsage(cpu) : {};
    if (count !== expected) throw new Error(`Expected ${expected} rows, but got ${count}.`);
    return { ms, rate: (count / ms) * 1000, cpu: (user + system) / count };
  };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
