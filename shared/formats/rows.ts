import type { ByteReader, ByteWriter } from './bytes.ts';

/** How one kind of value, or one kind of row, is laid out in bytes between stages. */
export interface Layout<Value> {
  write(out: ByteWriter, value: Value): void;
  read(from: ByteReader): Value;
}

export type ValueOf<L> = L extends Layout<infer Value> ? Value : never;

/** NaN stands for a missing number. */
const number: Layout<number> = { write: (out, value) => out.number(value), read: (from) => from.number() };

const boolean: Layout<boolean> = {
  write: (out, value) => out.varint(value ? 1 : 0),
  read: (from) => from.varint() === 1,
};

const stringOrNull: Layout<string | null> = {
  write: (out, value) => out.string(value),
  read: (from) => from.string(),
};

const string: Layout<string> = { write: stringOrNull.write, read: (from) => from.string() ?? '' };

const bytes: Layout<Uint8Array> = {
  write(out, value) {
    out.varint(value.length);
    out.raw(value);
  },
  read: (from) => from.raw(from.varint()),
};

function list<Value>(item: Layout<Value>): Layout<Value[]> {
  return {
    write(out, values) {
      out.varint(values.length);
      for (const value of values) item.write(out, value);
    },
    read(from) {
      const values: Value[] = [];
      for (let left = from.varint(); left > 0; left--) values.push(item.read(from));
      return values;
    },
  };
}

function orNull<Value>(item: Layout<Value>): Layout<Value | null> {
  return {
    write(out, value) {
      boolean.write(out, value !== null);
      if (value !== null) item.write(out, value);
    },
    read: (from) => (boolean.read(from) ? item.read(from) : null),
  };
}

/**
 * An object with fixed fields. The two functions are compiled from the field names, which come from source
 * code and never from an input: a loop over the names is several times slower, as no access in it is inlined.
 */
function row<Row>(fields: { [Name in keyof Row]: Layout<Row[Name]> }): Layout<Row> {
  const names = Object.keys(fields).map((name) => JSON.stringify(name));
  const source = `const [${names.map((_, i) => `field${i}`)}] = layouts;
    return {
      write(out, row) { ${names.map((name, i) => `field${i}.write(out, row[${name}]);`).join('')} },
      read: (from) => ({ ${names.map((name, i) => `${name}: field${i}.read(from)`)} }),
    };`;
  return new Function('layouts', source)(Object.values(fields));
}

/** `layout.row({ id: layout.number, tags: layout.list(layout.string) })` */
export const layout = { number, boolean, string, stringOrNull, bytes, list, orNull, row };

/** Less than this is written anew faster than it is looked up. */
const FEWEST_KEPT_BYTES = 256;

/** For a value that is read, never changed, and written again. It is then copied as the bytes that it came in. */
export function passedOn<Value extends object>(item: Layout<Value>): Layout<Value> {
  const bytesOf = new WeakMap<Value, Buffer>();
  return {
    write(out, value) {
      const bytes = bytesOf.get(value);
      if (bytes) out.raw(bytes);
      else item.write(out, value);
    },
    read(from) {
      const start = from.position;
      const value = item.read(from);
      if (from.position - start >= FEWEST_KEPT_BYTES) bytesOf.set(value, from.since(start));
      return value;
    },
  };
}

/** A row that is still in bytes. It has no objects for the garbage collector to copy. */
export class Packed<Row> {
  constructor(
    private readonly rowLayout: Layout<Row>,
    private readonly from: ByteReader,
  ) {}

  get bytes(): Buffer {
    return this.from.rest;
  }

  unpack(): Row {
    return this.rowLayout.read(this.from.fork());
  }
}

/** For a task that holds many rows and needs few at a time. It reads them as `Packed`, and writes either kind. */
export function packed<Row>(rowLayout: Layout<Row>): Layout<Row | Packed<Row>> {
  return {
    write: (out, row) =>
      row instanceof Packed ? out.sized(copy, row.bytes) : out.sized(rowLayout.write, row),
    read: (from) => new Packed(rowLayout, from.sized()),
  };
}

const copy = (out: ByteWriter, bytes: Uint8Array): void => out.raw(bytes);

export const unpacked = <Row>(row: Row | Packed<Row>): Row => (row instanceof Packed ? row.unpack() : row);
