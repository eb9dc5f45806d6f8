import type { TaskRun } from '../../shared/engine/api/job.ts';
import type { Target } from '../../shared/engine/api/stage.ts';
import type { Sink } from '../../shared/storage/store.ts';

const HELD_CHARACTERS = 1 << 20;

/** A text file that is written in large pieces. Only a stage's first task makes an empty one. */
export function textFile(pathOf: (run: TaskRun) => string): Target<{ add(text: string): void }> {
  return {
    async open(run) {
      let held = '';
      let sink: Sink | undefined;
      const flush = async (): Promise<void> => {
        sink ??= await run.createOutput(pathOf(run));
        await sink.write(held);
        held = '';
      };
      const buffer = {
        get full() {
          return held.length >= HELD_CHARACTERS;
        },
        drain: async () => (buffer.full ? flush() : undefined),
      };
      const close = async (): Promise<void> => {
        if (held !== '' || run.index === 0) await flush();
        await sink?.close();
      };
      return { writer: { add: (text) => (held += text) }, buffer, close };
    },
  };
}
