// These avoid `replaceAll`, which uses about 30 bytes of memory for each match. A gateway's callers control the text.
export function quoteString(text: string): string {
  return `'${text.split("'").join("''")}'`;
}

export function quoteName(name: string): string {
  return `\`${name.split('`').join('``')}\``;
}
