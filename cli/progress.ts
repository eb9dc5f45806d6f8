import { Presets, SingleBar } from 'cli-progress';
import { countOf, formatBytes, formatCount, formatSeconds } from '../shared/base/wording.ts';
import type { Progress } from '../shared/engine/local/runner.ts';

const PLAIN_LINE_EVERY_MS = 10_000;

const shareDone = ({ bytes, bytesDone, tasks, tasksDone }: Progress): number =>
  bytes > 0 ? bytesDone / bytes : tasksDone / tasks;

/** "3/8 tasks, 412 MB/s, 2.1 s left". Rates count from `first`, since a resumed stage starts part done. */
export function describeProgress(first: Progress, now: Progress, seconds: number): string {
  const parts = [`${formatCount(now.tasksDone)}/${countOf(now.tasks, 'task')}`];
  const gained = shareDone(now) - shareDone(first);
  if (gained > 0 && seconds > 0) {
    if (now.bytes > 0) parts.push(`${formatBytes((now.bytesDone - first.bytesDone) / seconds)}/s`);
    const left = ((1 - shareDone(now)) / gained) * seconds;
    parts.push(now.tasksDone === now.tasks ? formatSeconds(seconds) : `${formatSeconds(left)} left`);
  }
  return parts.join(', ');
}

/** A bar per stage on a terminal, and plain lines anywhere else. */
export class ProgressDisplay {
  private stage:
    | { first: Progress; since: number; bar?: SingleBar; line: string; printedAt: number }
    | undefined;

  show(progress: Progress): void {
    const now = Date.now();
    if (this.stage?.first.stage !== progress.stage) {
      this.stop();
      this.stage = { first: progress, since: now, bar: startBar(progress.stage), line: '', printedAt: now };
    }
    const { stage } = this;
    const details = describeProgress(stage.first, progress, (now - stage.since) / 1000);
    stage.bar?.update(shareDone(progress), { details });
    stage.line = `${progress.stage}: ${Math.floor(100 * shareDone(progress))}%, ${details}`;
    if (!stage.bar && now - stage.printedAt >= PLAIN_LINE_EVERY_MS) {
      console.error(stage.line);
      stage.printedAt = now;
    }
  }

  stop(): void {
    if (this.stage?.bar) this.stage.bar.stop();
    else if (this.stage) console.error(this.stage.line);
    this.stage = undefined;
  }
}

function startBar(stage: string): SingleBar | undefined {
  if (!process.stderr.isTTY) return undefined;
  // With `linewrap` the library leaves the terminal's own setting alone, so Ctrl-C has nothing to restore.
  const options = { format: `${stage.padEnd(10)} {bar} {details}`, barsize: 24, linewrap: true };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(1, 0, { details: '' });
  return bar;
}
