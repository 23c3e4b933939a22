// `replaceAll` would take some 30 bytes for each quote, and a gateway's callers choose how many there are.
export function quoteString(text: string): string {
  return `'${text.split("'").join("''")}'`;
}

export function quoteName(name: string): string {
  return `\`${name.split('`').join('``')}\``;
}
