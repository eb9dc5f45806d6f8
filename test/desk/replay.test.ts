// A real item's history, told by a loopback server in events like Wikimedia's own.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { ByteWindow, wholeFile } from '../../shared/codecs/window.ts';
import { readDump } from '../../shared/formats/mediawiki/dump.ts';
import { decodeText } from '../../shared/formats/mediawiki/escapes.ts';
import { dataFile, describeWithData, fileInfo, scratch, scratchFile, unpacked } from '../support/files.ts';
import { readTable, winnower } from '../support/runs.ts';
import { serveWiki, withText } from '../support/wikimedia.ts';
import { eventually, exportedScores, patrol, scoresIn } from './support.ts';

const ITEM = 'Q81068910';
const BYTES = 8 << 20;

function startOfHistory() {
  const archive = dataFile(`wikidata/popular/${ITEM}.xml.7z`);
  const xml = String(
    execFileSync('sh', ['-c', `7z x -so "$0" | head -c ${BYTES}`, archive], { maxBuffer: BYTES }),
  );
  return scratchFile('start.xml', `${xml.slice(0, xml.lastIndexOf('<revision>'))}</page></mediawiki>`);
}

async function revisionsIn(dump) {
  const revisions = [];
  const onRevision = ({ escapedText, ...fields }) =>
    revisions.push({
      ...fields,
      user: fields.userName ?? fields.ip,
      text: escapedText && decodeText(escapedText),
    });
  for await (const _ of readDump(new ByteWindow(await wholeFile(fileInfo(dump))), {
    onPage() {},
    onRevision,
  }));
  return revisions;
}

/** Each edit takes the shape of a real event of Wikidata's, and is followed by a real one of another wiki. */
function eventsOf(revisions) {
  const real = readFileSync(unpacked('edits/stream/recentchange-2021.sse.gz'), 'utf8')
    .match(/(?<=^data: ).*/gm)
    .map((data) => JSON.parse(data));
  const shape = real.find(({ wiki, type }) => wiki === 'wikidatawiki' && type === 'edit');
  const others = real.filter(({ wiki }) => wiki !== 'wikidatawiki');
  return revisions.flatMap(({ id, parentId, timestamp, user, comment, minor }, i) => [
    {
      ...shape,
      ...{ title: ITEM, user, comment, timestamp, minor, bot: false, patrolled: false },
      revision: { old: parentId || undefined, new: id },
      server_url: 'http://127.0.0.1:9',
    },
    others[i % others.length],
  ]);
}

describeWithData('a desk that is killed twice while a real history is replayed', () => {
  const batch = scratch();
  const given = [];
  let [readable, kept, verdicts, open] = [];

  beforeAll(async () => {
    const dump = startOfHistory();
    await winnower([
      'wikidata',
      dump,
      '--live',
      '--label',
      'reverted',
      '--split',
      'random',
      '--out',
      batch,
      '--workers',
      '1',
    ]);
    const revisions = await revisionsIn(dump);
    readable = revisions.filter(({ text }, i) => text && revisions[i - 1]?.text !== null).map(({ id }) => id);
    const wiki = await serveWiki({
      events: eventsOf(revisions),
      cutEvery: 90,
      perSecond: 150,
      revision(id) {
        const { text, user, userId, timestamp, comment } =
          revisions.find((revision) => revision.id === id) ?? {};
        if (!text) return undefined;
        const time = new Date(1000 * timestamp).toISOString();
        return { ...withText(text), user, userid: userId || 0, timestamp: time, comment: comment ?? '' };
      },
    });
    const [folder, flags] = [
      scratch(),
      [...wiki.flags, '--contact', 'someone@example.org', '--model', batch],
    ];
    for (const verdict of ['good', 'vandalism']) {
      const desk = await patrol(flags, { folder });
      const id = await eventually(async () => (await desk.queue())[0].edits[0]);
      expect(await desk.ask('/api/verdicts', { edits: [id], verdict })).toEqual({ status: 200 });
      await desk.stop('SIGKILL');
      given.push(`${id},${verdict}`);
    }
    const desk = await patrol(flags, { folder });
    await eventually(async () => {
      expect((await desk.ask(`/api/session?edits=${readable.at(-1)}`)).status).toBe(200);
      expect((await desk.ask('/api/state')).health.waiting).toBe(0);
    });
    [kept, verdicts] = [await exportedScores(folder), await desk.verdicts()];
    open = (await desk.ask(`/api/queue?limit=1000`)).lines.map(({ edits }) => edits);
    open = await Promise.all(
      open.map(async (edits) => (await desk.ask(`/api/session?edits=${edits}`)).edits),
    );
    expect(await desk.stop()).toBe(0);
    wiki.close();
  });

  it('has every verdict that it confirmed, and every edit once', () => {
    expect(verdicts.sort()).toEqual(given.sort());
    expect(readable.length).toBeGreaterThan(200);
    expect(kept.map(([id]) => id)).toEqual(readable);
  });

  it('gives each edit the score of the batch job', () => {
    const scores = new Map(scoresIn(join(batch, 'scores.csv')));
    for (const [id, score] of kept) expect(score, `revision ${id}`).toBeCloseTo(scores.get(id), 5);
    expect(new Set(scores.values()).size).toBeGreaterThan(50);
  });

  it('keeps in its queue what the batch job finds still there, and little else', async () => {
    const judged = given.map((line) => Number.parseInt(line, 10));
    const isThere = ({ status }) => status === 'standing' || status === 'partly';
    const there = (await readTable(batch, 'revisions'))
      .filter(isThere)
      .map((row) => Number(row.revision_id))
      .filter((id) => readable.includes(id) && !judged.includes(id));
    const queued = open
      .flat()
      .filter(isThere)
      .map(({ id }) => id);
    // The desk sees what each later revision leaves of an edit, and the batch job also knows who took what back.
    expect(queued.length).toBeLessThan(1.02 * there.length);
    expect(there.filter((id) => !queued.includes(id))).toEqual([]);
  });
});
