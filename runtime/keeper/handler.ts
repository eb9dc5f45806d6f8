// On a stack, the Lambda that adds dumps to the ledger: uploads oldest first, and then the mirror's new days.
// It is woken through a FIFO queue with one group, so only one of it runs at a time, and its state needs no lock.
import { setTimeout as sleep } from 'node:timers/promises';
import { executionArn, findAttempt } from '../../functions/trigger/attempts.ts';
import { requestOf, resolveManifest } from '../../functions/trigger/request.ts';
import { judge, startRun } from '../../functions/trigger/start.ts';
import { Mirror, nextDay, WIKIDATA } from '../../functions/wikidata/ledger/mirror.ts';
import { loadManifest } from '../../functions/wikidata/ledger/store/manifest.ts';
import type { Job } from '../../shared/engine/api/job.ts';
import { type Answer, cloudFiles, readDeployment, shortHash } from '../../shared/engine/cloud/protocol.ts';
import { loadJson, saveJson, storage } from '../../shared/storage/storage.ts';
import { notify, queueNotice } from './notice.ts';
import { type DatedTurn, WaitingTurns } from './turns.ts';

interface Wakeups {
  Records: { messageId: string; body: string }[];
}

interface State {
  /** The run under way, which is of an upload or of a day of the mirror. */
  running?: { name: string; turn?: DatedTurn; day?: string };
  /** By a hash of the file, the latest runs that added an upload. An event may come twice. */
  added: [file: string, run: string][];
  /** Uploads that failed, perhaps because an earlier day was still on its way. */
  failed: DatedTurn[];
  /** The results of the latest run, until `notify` has heard of them. */
  untold?: string;
}

const REMEMBERED = 100;
/** Of a Lambda's 15 minutes. A run that takes longer is looked after by the next. */
const WORK_FOR_MS = 13 * 60_000;
const LOOK_EVERY_MS = 2000;

class Keeper {
  private readonly deployment = readDeployment();
  private readonly ledger = String(this.deployment.ledger);
  private readonly machine = String(process.env.WINNOWER_MACHINE);
  private readonly turns: WaitingTurns;
  private state: State = { added: [], failed: [] };
  private lastDay: string | undefined;

  /** `syncId` names the event of the schedule, if that is among the reasons for this call. */
  constructor(
    private readonly job: Job,
    private syncId: string | undefined,
  ) {
    this.turns = new WaitingTurns(job, this.deployment);
  }

  /** False if the time ran out first. */
  async work(until: number): Promise<boolean> {
    const file = cloudFiles.keeper(this.deployment.results, this.job.name);
    this.state = (await loadJson<State>(file)) ?? this.state;
    for (let isBusy = true; isBusy; await saveJson(file, this.state)) {
      const { running } = this.state;
      if (Date.now() > until) return false;
      if (running) await this.awaitRun(running, until);
      else isBusy = (await this.startUpload()) || (await this.startDay()) || (await this.tell());
    }
    return true;
  }

  private async awaitRun({ name, turn, day }: NonNullable<State['running']>, until: number): Promise<void> {
    const { state } = this;
    let attempt = await findAttempt(this.machine, name);
    // Step Functions may take a moment to know of an execution that it has just started.
    for (let looks = 0; attempt ? attempt.status === 'RUNNING' : looks < 5; looks++) {
      if (Date.now() > until) return;
      await sleep(LOOK_EVERY_MS);
      attempt = await findAttempt(this.machine, name);
    }
    const hasAdded = attempt?.status === 'SUCCEEDED';
    state.running = undefined;
    if (hasAdded) state.untold = attempt?.out;
    if (day) [this.lastDay, this.syncId] = [day, hasAdded ? this.syncId : undefined];
    if (!turn) return;
    await storage.remove([turn.location]);
    if (!hasAdded) {
      state.failed = [...state.failed, turn].slice(-REMEMBERED);
      return;
    }
    state.added = [...state.added.slice(1 - REMEMBERED), [shortHash(turn.subject), name]];
    for (const later of state.failed.filter(({ time }) => time > turn.time))
      await this.turns.again(later, name);
    state.failed = [];
  }

  private async startUpload(): Promise<boolean> {
    const { job, machine, deployment, state } = this;
    const turn = await this.turns.oldest();
    if (!turn) return false;
    const { subject, upload, requestId, location } = turn;
    const [, earlier] = state.added.find(([file]) => file === shortHash(subject)) ?? [];
    const name =
      earlier ??
      (await startRun(
        job.name,
        machine,
        { upload, requestId },
        await judge(subject, requestOf(job, subject, deployment)),
      ));
    await saveJson(cloudFiles.answer(deployment.results, job.name, upload), {
      execution: executionArn(machine, name),
    } satisfies Answer);
    if (earlier) await storage.remove([location]);
    else state.running = { name, turn };
    return true;
  }

  private async startDay(): Promise<boolean> {
    const { job, deployment, syncId } = this;
    if (!syncId) return false;
    const { dumps, site } = await loadManifest(this.ledger);
    const mirror = new Mirror(String(process.env.WINNOWER_MIRROR), site?.database ?? WIKIDATA);
    const wishes = { after: this.lastDay, allowGap: deployment.defaults.allowGap === true };
    const next = await nextDay(mirror, dumps, wishes).catch(async (error: Error) => {
      // Uploads should not wait for a mirror that is down.
      await notify('Winnower cannot sync its ledger', error.message);
    });
    if (!next?.isFinished) {
      this.syncId = undefined;
      return false;
    }
    const dump = mirror.dumpOf(next.day);
    const verdict = await judge(
      [dump, syncId],
      resolveManifest(job, { inputs: dump, options: {}, defaults: true }, deployment),
    );
    const name = await startRun(job.name, this.machine, { upload: dump, requestId: syncId }, verdict);
    this.state.running = { name, day: next.day };
    return true;
  }

  /** Once for a backlog of many days. */
  private async tell(): Promise<boolean> {
    const { untold } = this.state;
    if (!untold) return false;
    await notify(...(await queueNotice(this.ledger, untold)));
    this.state.untold = undefined;
    return true;
  }
}

export function keeperOf(
  job: Job,
): (event: Wakeups) => Promise<{ batchItemFailures: { itemIdentifier: string }[] }> {
  return async ({ Records }) => {
    const scheduled = Records.find(({ body }) => JSON.parse(body)['detail-type'] === 'Scheduled Event');
    const isDone = await new Keeper(job, scheduled?.messageId).work(Date.now() + WORK_FOR_MS);
    console.info({ job: job.name, step: 'keeper', scheduled: scheduled !== undefined, isDone });
    return {
      batchItemFailures: isDone ? [] : Records.map(({ messageId }) => ({ itemIdentifier: messageId })),
    };
  };
}
