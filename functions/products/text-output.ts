import type { TaskRun } from '../../shared/engine/api/job.ts';
import type { Sink } from '../../shared/storage/store.ts';

const HELD_CHARACTERS = 1 << 20;

/** A text file that is written in large pieces, and made only once there is one or it is closed. */
export class TextOutput {
  private held = '';
  private sink: Sink | undefined;

  constructor(
    private readonly run: TaskRun,
    private readonly path: string,
  ) {}

  async add(lines: Iterable<string>): Promise<void> {
    for (const line of lines) {
      this.held += line;
      if (this.held.length >= HELD_CHARACTERS) await this.flush();
    }
  }

  async close(): Promise<void> {
    await (await this.flush()).close();
  }

  private async flush(): Promise<Sink> {
    this.sink ??= await this.run.createOutput(this.path);
    await this.sink.write(this.held);
    this.held = '';
    return this.sink;
  }
}
