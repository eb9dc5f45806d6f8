import type { Sink } from './store.ts';

type Chunk = Uint8Array | string;

/** Writes every chunk into a sink and closes it. After a failure the sink is discarded. */
export async function pour(chunks: AsyncIterable<Chunk> | Iterable<Chunk>, sink: Sink): Promise<void> {
  try {
    for await (const chunk of chunks) await sink.write(chunk);
    await sink.close();
  } catch (error) {
    await sink.abort();
    throw error;
  }
}
