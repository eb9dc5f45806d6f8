import { requestOf } from '../../functions/trigger/request.ts';
import { collect, mapRequests } from '../../shared/base/concurrency.ts';
import { isUsersFault } from '../../shared/base/errors.ts';
import { readHead } from '../../shared/codecs/window.ts';
import type { Job } from '../../shared/engine/api/job.ts';
import { cloudFiles, type Deployment, type Turn } from '../../shared/engine/cloud/protocol.ts';
import { loadJsonShard, saveJson, storage } from '../../shared/storage/storage.ts';

export interface DatedTurn extends Turn {
  location: string;
  /** Of the dump's first revision, whatever the file is called; empty if there is none to read. */
  time: string;
}

const HEAD_BYTES = 256 << 10;

/** The uploads that the trigger has left for the ledger. */
export class WaitingTurns {
  private readonly dated = new Map<string, DatedTurn>();

  constructor(
    private readonly job: Job,
    private readonly deployment: Deployment,
  ) {}

  async oldest(): Promise<DatedTurn | undefined> {
    const files = await collect(storage.list(cloudFiles.allTurns(this.deployment.inbox)));
    const turns = await mapRequests(
      files,
      async ({ location }) => this.dated.get(location) ?? this.date(location),
    );
    return turns.sort((a, b) => (`${a.time} ${a.upload}` < `${b.time} ${b.upload}` ? -1 : 1))[0];
  }

  /** Gives an upload that failed another turn, after the run of this name. */
  async again({ upload, subject }: Turn, after: string): Promise<void> {
    const turn: Turn = { upload, subject, requestId: `after ${after}` };
    await saveJson(cloudFiles.turn(this.deployment.inbox, turn), turn);
  }

  private async date(location: string): Promise<DatedTurn> {
    const turn = await loadJsonShard<Turn>(location);
    const head = await requestOf(this.job, turn.subject, this.deployment)
      .then(({ inputs }) => readHead(inputs[0], HEAD_BYTES, ''))
      .catch((error) => {
        // Its run will say what is wrong with it.
        if (!isUsersFault(error)) throw error;
      });
    const dated = { ...turn, location, time: /<timestamp>\s*([^<]*)/.exec(String(head))?.[1] ?? '' };
    this.dated.set(location, dated);
    return dated;
  }
}
