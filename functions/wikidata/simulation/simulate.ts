import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { drawFor, hashString, Random } from '../../../shared/base/random.ts';
import type { Demo, DemoRequest } from '../../../shared/engine/api/job.ts';
import { escapeText } from '../../../shared/formats/mediawiki/escapes.ts';
import { formatTimestamp } from '../../../shared/formats/tables/csv.ts';
import { save, storage } from '../../../shared/storage/storage.ts';
import { userGroups } from './editors.ts';
import { type SimulatedRevision, simulateHistory, type World } from './history.ts';
import { simulatedNames } from './subjects.ts';
import { PLACES, skewed } from './vocabulary.ts';

const DEFAULT_REVISIONS = 10_000;
const START = Date.UTC(2023, 0) / 1000;
const [SHORTEST_HISTORY, LONGEST_HISTORY] = [4, 60];
const REVISIONS_PER_WRITE = 200;

const HEADERS = {
  dump: `<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">
  <siteinfo>
    <sitename>Simulated Wikidata</sitename>
    <base>https://wikidata.example/wiki/Main_Page</base>
  </siteinfo>\n`,
  truth: 'REVISION_ID,ROLLBACK_REVERTED,UNDO_RESTORE_REVERTED\n',
  meta: 'REVISION_ID,REVISION_SESSION_ID,USER_COUNTRY_CODE,USER_CONTINENT_CODE,USER_TIME_ZONE,USER_REGION_CODE,USER_CITY_NAME,USER_COUNTY_NAME,REVISION_TAGS\n',
  scores: 'REVISION_ID,VANDALISM_SCORE\n',
  extra: 'REVISION_ID,page_views\n',
};

function revisionXml(
  { id, time, editor, comment, json }: SimulatedRevision,
  parent?: SimulatedRevision,
): string {
  const sha1 = BigInt(`0x${createHash('sha1').update(json).digest('hex')}`)
    .toString(36)
    .padStart(31, '0');
  return `    <revision>
      <id>${id}</id>${parent ? `\n      <parentid>${parent.id}</parentid>` : ''}
      <timestamp>${formatTimestamp(START + time)}</timestamp>
      <contributor>
        ${editor.id === 0 ? `<ip>${editor.name}</ip>` : `<username>${editor.name}</username>\n        <id>${editor.id}</id>`}
      </contributor>
      <comment>${escapeText(comment)}</comment>
      <model>wikibase-item</model>
      <format>application/json</format>
      <text bytes="${Buffer.byteLength(json)}" xml:space="preserve">${escapeText(json).replaceAll('"', '&quot;')}</text>
      <sha1>${sha1}</sha1>
    </revision>\n`;
}

function pageXml(number: number, history: SimulatedRevision[]): string {
  const revisions = history.map((revision, i) => revisionXml(revision, history[i - 1])).join('');
  return `  <page>\n    <title>${history[0].item.id}</title>\n    <ns>0</ns>\n    <id>${number}</id>\n${revisions}  </page>\n`;
}

function truthRows(history: SimulatedRevision[]): string {
  return history
    .map(({ id, rolledBack, undone }) => `${id},${rolledBack ? 'T' : 'F'},${undone ? 'T' : 'F'}\n`)
    .join('');
}

function metaRows(history: SimulatedRevision[]): string {
  let session = 0;
  const rows = history.map(({ id, editor, rolledBack }, i) => {
    if (editor.name !== history[i - 1]?.editor.name) session = id;
    const hash = hashString(editor.name);
    const place = editor.kind === 'anonymous' ? PLACES[hash % PLACES.length] : ',,,,,';
    const tags = [
      editor.kind !== 'bot' && hash % 5 === 0 && 'mobile edit',
      rolledBack && 'mw-reverted',
    ].filter(Boolean);
    return `${id},${session},${place},"${tags.join(',')}"\n`;
  });
  return rows.join('');
}

/** Another system, for `--compare`: it distrusts anonymous editors, and knows by chance something of the reverts. */
function scoreRows(history: SimulatedRevision[]): string {
  const scoreOf = ({ id, editor, rolledBack }: SimulatedRevision): number =>
    (2 * drawFor(id, 0) + Number(editor.kind === 'anonymous') + Number(rolledBack)) / 4;
  return history.map((revision) => `${revision.id},${scoreOf(revision).toFixed(4)}\n`).join('');
}

/** For `--extra-features`. It says nothing about vandalism. */
function extraRows(history: SimulatedRevision[]): string {
  return history.map(({ id, item }) => `${id},${hashString(item.id) % 5000}\n`).join('');
}

/** Writes a history dump of `size` revisions with a side file of each kind, in constant memory. */
export async function simulate({
  folder,
  size = DEFAULT_REVISIONS,
  seed,
  lean,
}: DemoRequest & Pick<World, 'lean'>): Promise<Demo> {
  const random = new Random(seed);
  const world: World = {
    items: Math.ceil(size / SHORTEST_HISTORY) + 1,
    visitorsPerWeek: Math.ceil(size / 2000) + 4,
    lean,
  };
  const sinks = await Promise.all(
    ['history.xml', 'truth.csv', 'meta.csv', 'other-scores.csv', 'page-views.csv'].map((name) =>
      storage.create(join(folder, name)),
    ),
  );
  let text = { ...HEADERS };
  for (let number = 1, written = 0, held = 0; ; number++) {
    const length = Math.min(size - written, SHORTEST_HISTORY + skewed(random, LONGEST_HISTORY));
    if (length > 0) {
      const history = simulateHistory(number, length, world, random);
      text.dump += pageXml(number, history);
      text.truth += truthRows(history);
      text.meta += metaRows(history);
      text.scores += scoreRows(history);
      text.extra += extraRows(history);
      written += length;
      held += length;
    } else text.dump += '</mediawiki>\n';
    if (length > 0 && held < REVISIONS_PER_WRITE) continue;
    await Promise.all(Object.values(text).map((rows, i) => sinks[i].write(rows)));
    if (length === 0) break;
    text = { dump: '', truth: '', meta: '', scores: '', extra: '' };
    held = 0;
  }
  await Promise.all(sinks.map((sink) => sink.close()));
  const [dump, , meta, scores] = sinks;
  const users = join(folder, 'users.csv');
  await save(users, `user_id,group\n${userGroups().join('\n')}\n`);
  const names = join(folder, 'names.tsv');
  await save(
    names,
    ['id\tname\n', ...Array.from(simulatedNames(), ([id, name]) => `${id}\t${name}\n`)].join(''),
  );
  return {
    inputs: [dump.location],
    options: { meta: meta.location, users, names, compare: scores.location },
  };
}
