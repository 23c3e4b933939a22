/** A map whose keys ignore case. A key keeps the spelling that it was first set with. */
export class CaseInsensitiveMap extends Map<string, string> {
  override get(key: string): string | undefined {
    return super.get(storedKey(this, key));
  }

  override set(key: string, value: string): this {
    return super.set(storedKey(this, key), value);
  }

  override delete(key: string): boolean {
    return super.delete(storedKey(this, key));
  }
}

function storedKey(map: ReadonlyMap<string, string>, key: string): string {
  return [...map.keys()].find((stored) => stored.toUpperCase() === key.toUpperCase()) ?? key;
}
