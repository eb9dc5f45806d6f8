import { instantiate } from '../wasm/load.ts';

interface ArrayKind<Values> {
  BYTES_PER_ELEMENT: number;
  prototype: Values;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Values;
}

type Layout = Record<string, [kind: ArrayKind<unknown>, length: number]>;

type Arrays<Plan extends Layout> = { [Name in keyof Plan]: Plan[Name][0]['prototype'] };

const PAGE_BYTES = 65_536;
const CACHE_LINE_BYTES = 64;
const MAX_BYTES = 2 ** 32 - PAGE_BYTES;

/**
 * A fresh instance of an embedded kernel, and zeroed arrays in its memory, which it knows by their `byteOffset`.
 * They are laid out at once, since growing the memory would detach them.
 */
export function startKernel<Plan extends Layout>(
  code: string,
  layout: Plan,
): Arrays<Plan> & { kernel: unknown } {
  const exports = instantiate(code);
  const { memory } = exports;
  let end = memory.buffer.byteLength;
  const offsets = Object.values(layout).map(([Kind, length]) => {
    const offset = end;
    end += roundUp(length * Kind.BYTES_PER_ELEMENT, CACHE_LINE_BYTES);
    return offset;
  });
  if (end > MAX_BYTES)
    throw new RangeError('The model needs more than 4 GB. Use fewer rows, columns or words.');
  memory.grow(Math.ceil((end - memory.buffer.byteLength) / PAGE_BYTES));
  const arrays = Object.entries(layout).map(([name, [Kind, length]], i) => [
    name,
    new Kind(memory.buffer, offsets[i], length),
  ]);
  return { kernel: exports, ...Object.fromEntries(arrays) };
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}
