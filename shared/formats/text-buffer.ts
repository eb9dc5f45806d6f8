/** Gathers text as UTF-8, in memory that is used again and again. */
export class TextBuffer {
  length = 0;
  private room = Buffer.alloc(0);

  readonly add = (text: string | Buffer): void => {
    const most = this.length + (typeof text === 'string' ? 3 : 1) * text.length;
    if (most > this.room.length) this.room = Buffer.concat([this.room], 2 * most);
    this.length +=
      typeof text === 'string' ? this.room.write(text, this.length) : text.copy(this.room, this.length);
  };

  /** Empties the buffer. The bytes are valid until the next `add`. */
  take(): Buffer {
    const bytes = this.room.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }
}
