const number = (value) =>
  value.toLocaleString('en', { maximumSignificantDigits: 3, minimumSignificantDigits: 3 });

export const missed = [];

/** Prints a figure beside its baseline. `least` or `most` is the target for the ratio between them. */
export function compare(what, unit, value, [against, baseline], target) {
  const ratio = value / baseline;
  const figures = `${number(value)} ${unit}, ${number(ratio)}× ${against} (${number(baseline)})`;
  print(what, figures, ratio, '×', target);
}

/** Prints a figure that has no baseline. */
export function state(what, unit, value, target) {
  print(what, `${number(value)} ${unit}`, value, ` ${unit}`, target);
}

function print(what, figures, value, unit, { least, most } = {}) {
  const met = value >= (least ?? -Infinity) && value <= (most ?? Infinity);
  const bound = least ? `at least ${least}` : most && `at most ${most}`;
  console.log(`  ${what}: ${figures}${bound ? `; target ${bound}${unit}: ${met ? 'met' : 'MISSED'}` : ''}`);
  if (!met) missed.push(what);
}
