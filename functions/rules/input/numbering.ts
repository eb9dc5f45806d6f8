/** Gives each name the next number. */
export class Numbering extends Map<string, number> {
  of(name: string): number {
    return this.get(name) ?? this.set(name, this.size).size - 1;
  }

  /** As `of`, for a name from a file of rules, where angle brackets may have come or gone. */
  ofAnySpelling(name: string): number {
    const other = /^<.*>$/.test(name) ? name.slice(1, -1) : `<${name}>`;
    return this.get(name) ?? this.get(other) ?? this.of(name);
  }

  /** The names in order, and each number's place among them. Nothing later then depends on how the input was cut. */
  sorted(): { names: string[]; placeOf: Int32Array } {
    const names = [...this.keys()].sort();
    const placeOf = new Int32Array(names.length);
    for (let place = 0; place < names.length; place++) placeOf[this.of(names[place])] = place;
    return { names, placeOf };
  }
}

/** No name holds a line break: RDF terms have theirs escaped. */
export const packNames = (names: string[]): Buffer => Buffer.from(names.join('\n'));
export const unpackNames = (bytes: Uint8Array): string[] =>
  bytes.length > 0 ? Buffer.from(bytes).toString().split('\n') : [];
