// `npm run starter:edits` trains the starter model for Wikipedia from the sample data, and prints how it tests.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { scoreAbove } from '../functions/edits/learning/thresholds.ts';
import { Random } from '../shared/base/random.ts';
import { type EditRecord, formatEditLine, parseEditLine } from '../shared/formats/edit-lines.ts';
import { isAnonymousName } from '../shared/formats/mediawiki/revision.ts';
import { rocAuc } from '../shared/learn/metrics.ts';

const MODEL = 'functions/edits/starter.json';
/** The share of bad edits on a live wiki, for which precision is reported. PAN-WVC-10 found 7 % in 2009. */
const LIVE_SHARE = 0.05;
/**
 * The shares of safe validation edits that pass each threshold. Unlike the best F1, these do not follow the
 * share of bad edits in the data, which is far above a live wiki's.
 */
const FALSE_ALARMS = { unsafe: 0.05, vandal: 0.01 };
const BLANKINGS = 1200;
/** The lengths of the pages on which blanking is simulated. Longer ones would only make the input larger. */
const [SHORTEST_BLANKED, LONGEST_BLANKED] = [20, 20_000];

const data = (path: string): string => resolve(process.env.WINNOWER_DATA ?? '../shared/data', path);
const histories = (pattern: RegExp): string[] =>
  readdirSync(data('links/history')).flatMap((name) =>
    pattern.test(name) ? data(`links/history/${name}`) : [],
  );
const folder = mkdtempSync(join(tmpdir(), 'winnower-starter-'));

function readEdits(path: string): EditRecord[] {
  const lines = execFileSync('xz', ['-dc', data(path)], { maxBuffer: 1 << 30 })
    .toString()
    .split('\n');
  return lines.flatMap((line) => parseEditLine(Buffer.from(line), path) ?? []);
}

function saved(name: string, edits: EditRecord[]): string {
  writeFileSync(join(folder, name), edits.map(formatEditLine).join(''));
  return join(folder, name);
}

/** A stretch of an article from the start of some line, so that the model cannot know a blanking by an infobox. */
function pageFrom(article: string, random: Random): string {
  const length = SHORTEST_BLANKED * (LONGEST_BLANKED / SHORTEST_BLANKED) ** random.next();
  const lines = article.split('\n').filter((line) => random.chance(0.2) || /^[\p{L}'=]/u.test(line));
  const text = lines
    .slice(random.below(lines.length / 2))
    .join('\n')
    .slice(0, length);
  return random.chance(0.4) ? text.replace(/<ref.*?(<\/ref>|\/>|$)|\{\{.*?(\}\}|$)|[[\]]/gm, '') : text;
}

/** Real blankings seldom have a summary, so a model learns that one excuses them. These borrow good edits' own. */
function blankings(pages: EditRecord[], editors: EditRecord[], random: Random): EditRecord[] {
  const safe = pages.filter(({ label, oldText }) => label === 'safe' && oldText.length > 500);
  return Array.from({ length: BLANKINGS }, (): EditRecord => {
    const page = random.pick(safe);
    const oldText = pageFrom(page.oldText, random);
    return {
      ...page,
      oldText,
      newText: oldText.slice(0, random.chance(0.7) ? 0 : random.below(oldText.length / 10)),
      user: random.pick(editors).user,
      comment: random.pick(safe).comment,
      label: 'vandal',
    };
  }).filter(({ oldText }) => oldText.trim() !== '');
}

function run(name: string, inputs: string[], ...flags: string[]): string {
  const out = join(folder, name);
  const command = [
    'dist/winnower.js',
    'edits',
    ...inputs,
    '--out',
    out,
    '--format',
    'csv',
    '--workers',
    '1',
    ...flags,
  ];
  execFileSync(process.execPath, command, { stdio: 'ignore' });
  return out;
}

interface Scored {
  /** Of `predictions/`. */
  rows: Record<string, string>[];
  labels: number[];
  weights: number[];
  scores: number[];
}

/** The labelled edits of some inputs with their scores, weighted as if `LIVE_SHARE` of them were bad. */
function scored(name: string, inputs: string[], model: string): Scored {
  const predictions = join(run(name, inputs, '--model', model), 'predictions');
  const rows = readdirSync(predictions)
    .flatMap((part) =>
      parse<Record<string, string>>(readFileSync(join(predictions, part)), { columns: true }),
    )
    .filter(({ label }) => label !== '');
  const labels = rows.map(({ label }) => Number(label !== 'safe'));
  const share = labels.filter(Boolean).length / rows.length;
  const weights = labels.map((isBad) => (isBad ? LIVE_SHARE / share : (1 - LIVE_SHARE) / (1 - share)));
  return { rows, labels, weights, scores: rows.map((row) => 1 - Number(row.p_safe)) };
}

function report(what: string, { rows, labels, weights, scores }: Scored): void {
  const weightOf = (isAmong: (row: number) => unknown): number =>
    weights.reduce((sum, weight, row) => sum + (isAmong(row) ? weight : 0), 0);
  const isFlagged = (row: number): boolean => rows[row].predicted !== 'safe';
  const caught = weightOf((row) => isFlagged(row) && labels[row]);
  const figures = [
    rocAuc(scores, labels),
    rocAuc(
      rows.map(({ user }) => Number(isAnonymousName(user))),
      labels,
    ),
    weightOf(isFlagged) / rows.length,
    caught / weightOf(isFlagged),
    caught / weightOf((row) => labels[row]),
  ];
  console.log(`| ${what} | ${rows.length} | ${figures.map((figure) => figure.toFixed(3)).join(' | ')} |`);
}

try {
  // No safe edit of this set is by an IP address, so its editors would give the label away.
  const captured = readEdits('edits/kuleuven/edits.jsonl.xz').map((edit) => ({ ...edit, user: null }));
  const [learned, heldOut] = [
    captured.slice(0, 0.8 * captured.length),
    captured.slice(0.8 * captured.length),
  ];
  const pan = readEdits('edits/pan10/edits.jsonl.xz');
  const own = saved('training.jsonl', [...learned, ...pan, ...blankings(learned, pan, new Random(1))]);
  const trained = join(run('trained', [own, ...histories(/^Holy_Grail/)]), 'model.json');

  const validation = scored('validation', histories(/^Rocket-(0|1000)-/), trained).rows;
  const safe = validation.filter(({ label }) => label === 'safe');
  const passedBy = (share: number, scoreOf: (row: Record<string, string>) => number): number =>
    Number(scoreAbove(safe.map(scoreOf), share).toFixed(3));
  const thresholds = {
    vandal: passedBy(FALSE_ALARMS.vandal, (row) => Number(row.p_vandal)),
    unsafe: passedBy(FALSE_ALARMS.unsafe, (row) => 1 - Number(row.p_safe)),
  };
  // The list of weighty words is the only text of the data that a model holds.
  writeFileSync(
    MODEL,
    `${JSON.stringify({ ...JSON.parse(readFileSync(trained, 'utf8')), words: [], thresholds })}\n`,
  );

  console.log(`Wrote ${MODEL}, with the thresholds ${JSON.stringify(thresholds)}.\n`);
  console.log(
    '| Tested on | Edits | ROC-AUC | "Is logged out" | Flagged | Precision | Recall |\n|---|---|---|---|---|---|---|',
  );
  report('"Rocket", revisions 2,000 to 3,999', scored('rocket', histories(/^Rocket-(2000|3000)-/), MODEL));
  report(
    'the last fifth of the captured set, without editors',
    scored('captured', [saved('held-out.jsonl', heldOut)], MODEL),
  );
  const excused = blankings(heldOut, pan, new Random(2)).map((edit, i) =>
    i % 2 ? edit : { ...edit, comment: 'cleanup' },
  );
  const blanked = scored('blanked', [saved('blanked.jsonl', excused)], MODEL);
  const missed = blanked.rows.filter(({ predicted }) => predicted === 'safe').length;
  console.log(
    `\nOf ${excused.length} simulated blankings of other pages, half with the summary "cleanup", ${missed} are called safe. The lowest score is ${Math.min(...blanked.scores).toFixed(2)}.`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
