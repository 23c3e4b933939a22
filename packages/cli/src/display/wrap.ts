// Fits text to the terminal's width.
const WIDE = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60]/gu;
const MIN_WIDTH = 40;

/** The terminal's width. In a pipe it is COLUMNS, or else `fallback`. */
export function screenWidth(fallback = 80): number {
  const columns = (process.stdout.isTTY && process.stdout.columns) || Number(process.env.COLUMNS);
  return columns > 0 ? Math.max(columns, MIN_WIDTH) : fallback;
}

/** About how many columns of the screen a text takes. */
export function textWidth(text: string): number {
  return text
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .replace(WIDE, '..')
    .replace(/[^]/gu, '.').length;
}

export function pad(text: string, width: number, alignRight = false): string {
  const gap = ' '.repeat(Math.max(0, width - textWidth(text)));
  return alignRight ? gap + text : text + gap;
}

/** Where a line may break, from the best places to the worst: between words, inside a name, anywhere. */
const BREAKS = [/(?<=[ ,])(?! )/, /(?<=[_./-])/, /(?=\P{M})/u];

/** Breaks one line into several. Only spaces at the breaks are lost. */
export function wrap(text: string, width: number): string[] {
  if (textWidth(text) <= width) return [text];
  const pieces = (part: string, [best, ...worse]: readonly RegExp[]): string[] =>
    !best || textWidth(part.trimEnd()) <= width
      ? [part]
      : part.split(best).flatMap((each) => pieces(each, worse));
  const lines = [];
  let line = '';
  for (const piece of pieces(text, BREAKS)) {
    if (line && textWidth(line + piece.trimEnd()) > width) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += piece;
  }
  return [...lines, line.trimEnd()];
}

/** Wraps `text` after `prefix`, and indents the later lines to match. */
export function wrapAfterPrefix(prefix: string, text: string, width: number): string[] {
  const indent = Math.min(textWidth(prefix), Math.floor(width / 2));
  const lines = wrap(text, width - indent).map((line) => `${' '.repeat(indent)}${line}`.trimEnd());
  // A prefix that would leave too little room gets lines of its own.
  if (indent < textWidth(prefix)) return [...wrap(prefix.trimEnd(), width), ...lines];
  return [(prefix + (lines[0] ?? '').slice(indent)).trimEnd(), ...lines.slice(1)];
}

/** Two columns: labels, and their texts wrapped beside them. */
export function labelled(pairs: readonly (readonly [string, string])[], width: number): string[] {
  const fitting = pairs.map(([label]) => textWidth(label)).filter((size) => size + 2 <= width / 2);
  const size = Math.max(0, ...fitting);
  return pairs.flatMap(([label, text]) => wrapAfterPrefix(`${pad(label, size)}  `, text, width));
}

/** Wraps a line so that its continuation is indented further than it is. */
export function indented(line: string, width: number): string[] {
  const margin = ' '.repeat(Math.min(line.length - line.trimStart().length, width / 4));
  const [first = '', ...rest] = wrapAfterPrefix(margin, line.trimStart(), width - 2);
  return [first, ...rest.map((more) => `  ${more}`)];
}
