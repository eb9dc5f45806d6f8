import { formatBytes } from '../../base/wording.ts';
import { instantiate } from '../../wasm/load.ts';
import kernelCode from './blocks.as.ts?embed';

interface Kernel extends Record<'INPUT' | 'HISTORY' | 'position', WebAssembly.Global> {
  memory: WebAssembly.Memory;
  reach(address: number): void;
  startFrame(window: number, dictionaryBytes: number): void;
  decodeBlock(kind: number, size: number): number;
  checksum(): number;
}

export const MAGIC = Buffer.of(0x28, 0xb5, 0x2f, 0xfd);
const BLOCK_BYTES = 128 << 10;
const [REPEATED, RESERVED] = [1, 3];
/** It must fit in a Lambda, with half as much again. The levels of zstd end at 128 MiB. */
const MAX_WINDOW_BYTES = 1 << 30;

const isSkippable = (head: Buffer): boolean => /^5.2a4d18/.test(head.toString('hex', 0, 4));
export const isZstd = (head: Buffer): boolean => MAGIC.equals(head.subarray(0, 4)) || isSkippable(head);

/** Its message goes on from "the frame". */
export class FrameFault extends Error {}

/** Yields how many bytes of input it needs next, and is given those, or yields output, valid until it goes on. */
export type Steps = Generator<number | Uint8Array, void, Buffer>;

const numberIn = (bytes: Buffer): number => bytes.reduceRight((value, byte) => 256 * value + byte, 0);

/** Decodes frames one after another, and leaves the reading to its caller. */
export class FrameDecoder {
  private readonly kernel = instantiate<Kernel>(kernelCode);

  constructor(private readonly dictionary: Buffer = Buffer.alloc(0)) {
    this.kernel.reach(this.kernel.HISTORY.value + dictionary.length);
    this.put(dictionary, this.kernel.HISTORY.value);
  }

  /** Throws `FrameFault`. */
  *frame(): Steps {
    const magic = yield MAGIC.length;
    if (!isZstd(magic)) throw new FrameFault('has a damaged header');
    if (isSkippable(magic)) {
      for (let left = numberIn(yield 4); left > 0; left -= BLOCK_BYTES) yield Math.min(left, BLOCK_BYTES);
      return;
    }
    try {
      yield* this.contents();
    } catch (error) {
      throw error instanceof WebAssembly.RuntimeError ? new FrameFault('is damaged') : error;
    }
  }

  private *contents(): Steps {
    const { kernel, dictionary } = this;
    const [flags] = yield 1;
    if (flags & 8) throw new FrameFault('has a damaged header');
    const isOneSegment = Boolean(flags & 32);
    const [scale = 0] = yield isOneSegment ? 0 : 1;
    const id = numberIn(yield [0, 1, 2, 4][flags & 3]);
    const sizeField = yield [Number(isOneSegment), 2, 4, 8][flags >> 6];
    const size = numberIn(sizeField) + (sizeField.length === 2 ? 256 : 0);
    const stated = isOneSegment ? size : 2 ** (7 + (scale >> 3)) * (8 + (scale & 7));
    const window = sizeField.length > 0 ? Math.min(stated, size) : stated;
    if (window > MAX_WINDOW_BYTES) {
      throw new FrameFault(
        `needs ${formatBytes(window)} of memory, past the limit. \`zstd -d --long=31\` unpacks it`,
      );
    }
    if (id !== 0 && id !== numberIn(dictionary.subarray(4, 8))) {
      throw new FrameFault('needs a dictionary that the file does not hold');
    }
    kernel.startFrame(window, dictionary.length);

    let made = 0;
    for (let isLast = false; !isLast; ) {
      const header = numberIn(yield 3);
      const [kind, length] = [(header >> 1) & 3, header >> 3];
      if (kind === RESERVED || length > BLOCK_BYTES) throw new FrameFault('is damaged');
      this.put(yield kind === REPEATED ? 1 : length, kernel.INPUT.value);
      const start = kernel.decodeBlock(kind, length);
      made += kernel.position.value - start;
      yield new Uint8Array(kernel.memory.buffer, start, kernel.position.value - start);
      isLast = Boolean(header & 1);
    }
    if (sizeField.length > 0 && made !== size) throw new FrameFault('is not as long as it says');
    if (flags & 4 && (yield 4).readInt32LE() !== kernel.checksum())
      throw new FrameFault('fails its checksum');
  }

  private put(bytes: Buffer, address: number): void {
    new Uint8Array(this.kernel.memory.buffer).set(bytes, address);
  }
}

let shared: FrameDecoder | undefined;

/** As much as there is of frames that may be cut short. Throws `FrameFault`, or a `RangeError` past the limit. */
export function unzstd(input: Buffer, limit: number): Buffer {
  shared ??= new FrameDecoder();
  const parts: Buffer[] = [];
  for (let at = 0, made = 0; at < input.length; ) {
    const steps = shared.frame();
    for (let step = steps.next(); !step.done; ) {
      const { value } = step;
      const from = at;
      if (typeof value === 'number') at += value;
      else made += parts[parts.push(Buffer.from(value)) - 1].length;
      if (made > limit) throw new RangeError('The frames hold more than the limit.');
      if (at > input.length) break;
      step = steps.next(input.subarray(from, at));
    }
  }
  return Buffer.concat(parts);
}
