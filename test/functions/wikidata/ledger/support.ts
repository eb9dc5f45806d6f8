import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { wikidata } from '../../../../functions/wikidata/job.ts';
import { dumpXml } from '../../../shared/formats/mediawiki/dumps.ts';
import { scratchFile } from '../../../support/files.ts';
import { readTable, runJob } from '../../../support/runs.ts';
import { entity, labelled, timeOf } from '../support.ts';

const REVISION = /<revision>.*?<\/revision>/gs;

export const addDay = (ledger, dump, options = {}, out = undefined) =>
  runJob(wikidata, dump, { ledger, model: 'starter', ...options }, out);

/** Cuts a history where these shares of its revisions have been made, as Wikimedia's daily dumps do. */
export function cutIntoDays(xml, shares) {
  const times = xml
    .match(REVISION)
    .map(timeOf)
    .sort((a, b) => a - b);
  const bounds = [
    0,
    ...new Set(shares.map((share) => times[Math.floor(share * times.length)])),
    Infinity,
  ].sort((a, b) => a - b);
  return bounds
    .slice(1)
    .map((end, day) =>
      xml
        .replace(REVISION, (revision) =>
          timeOf(revision) >= bounds[day] && timeOf(revision) < end ? revision : '',
        )
        .replace(/<page>.*?<\/page>/gs, (page) => (page.includes('<revision>') ? page : '')),
    );
}

export const dayFiles = (xml, shares) =>
  cutIntoDays(xml, shares).map((day, i) => scratchFile(`day${i + 1}.xml`, day));

/** The rows of some runs' table together, as sorted text. */
export async function linesOf(outs, table, columns = undefined) {
  const rows = (await Promise.all([outs].flat().map((out) => readTable(out, table)))).flat();
  return rows
    .map((row) => JSON.stringify(row, (_, cell) => (typeof cell === 'bigint' ? Number(cell) : cell)))
    .map((line) => (columns ? JSON.stringify(JSON.parse(line), columns) : line))
    .sort();
}

export const scoresOf = (outs) =>
  [outs]
    .flat()
    .flatMap((out) => readFileSync(join(out, 'scores.csv'), 'utf8').trimEnd().split('\n').slice(1))
    .sort();

/** Names are left out, since a day knows only those of the entities that it has seen. */
const OF_THE_QUEUE = ['revision_id', 'session_id', 'item_id', 'score', 'status'];

/** What the days of a ledger have in common with one run over them all. */
export async function resultsOfDays(outs) {
  return {
    features: await linesOf(outs, 'features'),
    changes: await linesOf(outs, 'changes'),
    scores: scoresOf(outs),
    queue: await linesOf(outs.at(-1), 'queue', OF_THE_QUEUE),
  };
}

export function filesOf(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(path, 'base64')]));
}

const NOON = Date.UTC(2026, 11, 1, 12) / 1000;

/**
 * The dump of a day of December 2026, from 1: Ann relabels Q1 and Q2, and Bob creates an item.
 * `more` adds revisions by page.
 */
export function smallDay(day, more = {}) {
  const edit = (n, user, isNew) => ({
    id: 100 * day + n,
    parent: isNew ? undefined : 100 * (day - 1) + n,
    time: NOON + (day - 1) * 86_400 + 60 * n,
    user,
    comment: '/* wbeditentity-update:0| */',
    text: labelled(`name ${n} of day ${day}`),
  });
  const pages = {
    Q1: [edit(1, 'Ann', day === 1)],
    Q2: [edit(2, 'Ann', day === 1)],
    [`Q${10 + day}`]: [edit(3, 'Bob', true)],
  };
  for (const [title, revisions] of Object.entries(more))
    pages[title] = [
      ...(pages[title] ?? []),
      ...revisions.map((own) => ({ time: NOON + (day - 1) * 86_400 + 60 * (own.id % 100), ...own })),
    ];
  return dumpXml(pages);
}

export const smallFile = (day, more = undefined) => scratchFile(`day${day}.xml`, smallDay(day, more));

/** The files of a `smallDay` below the top of a mirror. */
export function publishedDay(day, status = 'done:all') {
  const [folder, stem] = [`other/incr/wikidatawiki/2026120${day}`, `wikidatawiki-2026120${day}`];
  const [name, dump] = [
    `${stem}-pages-meta-hist-incr.xml.bz2`,
    execFileSync('bzip2', { input: smallDay(day) }),
  ];
  return {
    [`${folder}/${name}`]: dump,
    [`${folder}/${stem}-md5sums.txt`]: `${createHash('md5').update(dump).digest('hex')}  ${name}\n`,
    [`${folder}/maxrevid.txt`]: `${100 * day + 3}`,
    [`${folder}/status.txt`]: status,
  };
}

/** An item's creation, and then a rude description. */
export function vandalised(id) {
  const term = (value) => ({ en: { language: 'en', value } });
  const described = (value) => entity({ labels: term('Sweden'), descriptions: term(value) });
  const rude = 'POOP POOP LOL stupid idiots!!!!';
  return [
    { id, user: 'Ann', text: described('country in Northern Europe') },
    {
      id: id + 1,
      parent: id,
      user: '10.0.0.7',
      comment: `/* wbsetdescription-set:1|en */ ${rude}`,
      text: described(rude),
    },
  ];
}
