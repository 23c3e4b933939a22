/** A media range for which ksqlDB sends plain JSON or the delimited format, or which it ignores. */
const WITHOUT_DELETES =
  /^ *(application\/(json|vnd\.ksqlapi\.delimited\.v1)|text\/\w+|\*\/\*)( *; *\w+=[\w.-]+)* *$/;

/** False if every format that ksqlDB could choose for this `Accept` header is one that has no deletes. */
export function mayShowDeletes(accept: string): boolean {
  return !accept.split(',').every((range) => WITHOUT_DELETES.test(range));
}
