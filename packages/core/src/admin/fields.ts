import * as v from 'valibot';

/** Text that the server may leave out or send as null. */
export const optionalText = v.pipe(
  v.nullish(v.string(), ''),
  v.transform((text) => text || undefined),
);

/** A list that the server may leave out or send as null. */
export function listOf<Item extends v.GenericSchema>(item: Item) {
  return v.nullish(v.array(item), []);
}
