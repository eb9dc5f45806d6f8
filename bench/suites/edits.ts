import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { editEvent, serveWiki, withText } from '../../test/support/wikimedia.ts';
import {
  atMost,
  benchPath,
  measure,
  pythonWith,
  type Result,
  speedUp,
  unpackedSample,
  WINNOWER,
} from '../measure.ts';

/** The API's 200 calls a minute fetch at most 83. */
const PER_SECOND = 60;
const SECONDS = 30;
const API_LATENCY_MS = 50;

async function jobSeconds(input: string, out: string, repeats: number, ...flags: string[]): Promise<number> {
  rmSync(out, { recursive: true, force: true });
  const command = [...WINNOWER, 'edits', input, '--out', out, '--workers', '1', ...flags];
  return (await measure(command, { cores: 1, repeats })).seconds;
}

function peakMegabytes(pid: number | undefined): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

/** Replays captured edits, with their whole texts, from a loopback server. */
async function watching(input: string, model: string): Promise<Result[]> {
  const captured = readFileSync(input, 'latin1')
    .split('\n', 1000)
    .map((line) => JSON.parse(line));
  const editAt = (revision: number): Record<string, string> =>
    captured[Math.floor(revision / 2) % captured.length];
  const total = PER_SECOND * SECONDS;
  const events = Array.from({ length: total }, (_, i) => {
    const id = 2 * i + 3;
    return editEvent(id, {
      title: editAt(id).title_page,
      user: editAt(id).name_user,
      comment: editAt(id).comment,
    });
  });
  const wiki = await serveWiki({
    events,
    revision: (id) => withText(editAt(id)[id % 2 ? 'text_new' : 'text_old']),
    perSecond: PER_SECOND,
    latencyMs: API_LATENCY_MS,
  });
  const [node, ...command] = [
    ...WINNOWER,
    'watch',
    '--model',
    model,
    '--json',
    '--contact',
    'bench@example.org',
    ...wiki.flags,
  ];
  const child = spawn(node, command, { stdio: ['ignore', 'pipe', 'inherit'] });
  const peaks: number[] = [];
  let scored = 0;
  for await (const _ of createInterface(child.stdout)) {
    if (++scored % (total / 3) === 0) peaks.push(peakMegabytes(child.pid));
    if (scored === total) break;
  }
  if (scored < total) throw new Error(`watch ended after ${scored} of ${total} edits.`);
  const behind = (performance.now() - wiki.calls[0].at) / 1000 - SECONDS;
  child.kill('SIGINT');
  await once(child, 'exit');
  wiki.close();
  return [
    atMost(`watch: delay after ${SECONDS} s at ${PER_SECOND} edits a second`, behind, 2, 's'),
    atMost(
      `watch: peak memory (${Math.round(peaks[2])} MB) against that a third of the way`,
      peaks[2] / peaks[0],
      1.25,
      '×',
    ),
  ];
}

export async function run(): Promise<Result[]> {
  const input = await unpackedSample('edits/kuleuven/edits.jsonl.xz');
  const peer = await measure([pythonWith('scikit-learn>=1.8'), 'bench/peers/edits.py', input], {
    cores: 1,
    repeats: 1,
  });
  const ended: Record<string, number> = JSON.parse(peer.stdout);
  const name = 'difflib and scikit-learn';
  const out = benchPath('edits-out');
  const classic = await jobSeconds(input, out, 1, '--classic');
  const usual = await jobSeconds(input, out, 2);
  return [
    speedUp(
      'edits on the captured set, against one classic model, one core',
      usual,
      { name, seconds: ended.variant1 },
      10,
    ),
    speedUp(
      'edits --classic, four models on each side, one core',
      classic,
      { name, seconds: ended.variant4 },
      10,
    ),
    ...(await watching(input, out)),
  ];
}
