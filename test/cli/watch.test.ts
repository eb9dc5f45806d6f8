import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { wikidata } from '../../functions/wikidata/job.ts';
import { decodeText } from '../../shared/formats/mediawiki/escapes.ts';
import { captureOf, linesOf, run, scoresOf, simulated } from '../functions/edits/support.ts';
import { dataFile, describeWithData, scratch, scratchFile } from '../support/files.ts';
import { COMMAND, runJob } from '../support/runs.ts';
import { editEvent, serveWiki, withText } from '../support/wikimedia.ts';

const records = simulated(80, 2).map((edit) => ({ ...edit, id: 2 * edit.id + 1, label: null }));
const CONTACT = ['--contact', 'someone@example.org'];
let model = null;
let batch = null;
beforeAll(async () => {
  ({ model } = await run(captureOf(simulated(300))));
  batch = (await run(captureOf(records), { model })).rows;
});

function watch(args, { env = {}, model: file = model } = {}) {
  const child = spawn(process.execPath, [COMMAND, 'watch', '--model', file, ...args], {
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
    });
  }
  const lines = () => seen.stdout.split('\n').slice(0, -1);
  const ended = once(child, 'close').then(([status]) => ({ status, ...seen, lines: lines() }));
  const until = (isDone) =>
    vi.waitFor(() => expect(isDone(lines(), seen.stderr), seen.stderr).toBe(true), 60_000);
  return {
    ended,
    until,
    feed: (text) => child.stdin.end(text) && ended,
    /** Presses Ctrl-C once so many lines are out. */
    async stopAfter(count) {
      await until((out) => out.length >= count);
      child.kill('SIGINT');
      return ended;
    },
  };
}

async function serve(wiki) {
  const served = await serveWiki(wiki);
  onTestFinished(served.close);
  return served;
}

const eventOf = ({ id, title, user, comment, time }, more = {}) =>
  editEvent(id, { title, user, comment, timestamp: time, ...more });

function textOf(id) {
  const edit = records.find((record) => record.id === (id | 1));
  return edit && withText(id % 2 ? edit.newText : edit.oldText);
}

const parse = (lines) => lines.map((line) => JSON.parse(line));

describe('watch on a wiki', () => {
  it('scores each edit once, as the batch job does, through cuts, repeats, canaries and an API in trouble', async () => {
    const events = records.flatMap((edit, i) => [
      eventOf(edit),
      [
        editEvent(9001, { meta: { id: `canary-${i}`, domain: 'canary' } }),
        editEvent(9003, { wiki: 'dewiki' }),
        editEvent(9005, { type: 'log', revision: undefined }),
        eventOf(records[Math.floor(i / 2)]),
      ][i % 4],
    ]);
    const wiki = await serve({
      events,
      revision: textOf,
      cutEvery: 45,
      troubles: [429, 'continue', 'maxlag', undefined, 'reset'],
    });
    const out = scratch();
    const { status, lines, stderr } = await watch([
      ...wiki.flags,
      ...CONTACT,
      '--json',
      '--out',
      out,
    ]).stopAfter(80);

    expect(status).toBe(0);
    expect(parse(lines).map(({ id }) => id)).toEqual(records.map(({ id }) => id));
    expect(scoresOf(parse(lines))).toEqual(scoresOf(batch));
    expect(parse(lines)[0].url).toBe('http://127.0.0.1:9/w/index.php?diff=3&oldid=2');
    expect(stderr).toMatch(/HTTP 429.*maxlag.*Scored 80 edits/s);
    expect(wiki.lastEventIds.slice(0, 2)).toEqual([undefined, '[{"topic":"recentchange","offset":44}]']);
    expect(wiki.calls[1].at - wiki.calls[0].at).toBeGreaterThan(990);
    expect(wiki.calls.map(({ parameters }) => parameters.get('revids')).join()).not.toMatch(/900\d/);
    expect((await run(out, { model })).rows).toEqual(batch);
  });

  it('asks again for a revision that a replica lacks, names those that are gone, and scores new pages', async () => {
    let asked = 0;
    const revision = (id) => {
      if (id === 5 || (id === 3 && asked++ === 0)) return undefined;
      return id === 6 ? { slots: { main: { texthidden: true } } } : textOf(id);
    };
    const created = eventOf(records[3], { type: 'new', revision: { new: 9 } });
    const wiki = await serve({
      events: ['no event', ...records.slice(0, 3).map((edit) => eventOf(edit)), created],
      revision,
    });
    const watching = watch([...wiki.flags, ...CONTACT, '--json']);
    await watching.until((_, notes) => /Revision 5 .* deleted.*Revision 7 .* hidden/s.test(notes));
    const { lines, stderr } = await watching.stopAfter(2);
    expect(parse(lines).map(({ id }) => id)).toEqual([9, 3]);
    expect(stderr).toContain('Passed over an event');
  });

  it("goes on while Wikidata's query service lags", async () => {
    const wiki = await serve({ events: [eventOf(records[0])], revision: textOf, isLagging: true });
    expect((await watch(wiki.flags).stopAfter(1)).stderr).not.toContain('maxlag');
  });

  it.each([
    [10, []],
    [200, CONTACT],
  ])(
    'makes %i calls in its first minute, given %j and more edits than those can fetch',
    async (limit, flags) => {
      const events = Array.from({ length: 30 * limit }, (_, i) => editEvent(9001 + 2 * i));
      const wiki = await serve({ events, revision: () => undefined });
      watch([...wiki.flags, ...flags]);
      await vi.waitFor(() => expect(wiki.calls.length).toBeGreaterThanOrEqual(limit), 30_000);
      await sleep(1000);
      expect(wiki.calls).toHaveLength(limit);
    },
  );

  it('starts at --since, and does not fetch what the filters leave out', async () => {
    const events = [{ bot: true }, { patrolled: true }, { patrolled: false }].map((more, i) =>
      eventOf(records[i], more),
    );
    const wiki = await serve({ events, revision: textOf });
    const flags = ['--json', '--no-bots', '--no-patrolled', '--since', '2026-03-01T12:00'];
    const { lines } = await watch([...wiki.flags, ...flags]).stopAfter(1);
    expect(parse(lines).map(({ id }) => id)).toEqual([7]);
    expect(wiki.calls.map(({ parameters }) => parameters.get('revids'))).toEqual(['6|7']);
    expect(wiki.starts).toEqual(['2026-03-01T12:00:00.000Z']);
  });

  it('stops cleanly while it waits for the API, and says what is left', async () => {
    const wiki = await serve({
      events: [eventOf(records[0])],
      revision: textOf,
      troubles: Array(99).fill(503),
    });
    const watching = watch(wiki.flags);
    await watching.until((_, notes) => notes.includes('HTTP 503'));
    expect(await watching.stopAfter(0)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('1 edit still waiting'),
    });
  });

  it.each([
    [
      'dewki',
      [
        "None of the stream's first 300 events is of dewki. Check --wiki, which takes names such as enwiki, dewiki. " +
          'Still waiting, since a small wiki can be quiet for hours.',
      ],
    ],
    ['dewiki', []],
  ])('doubts --wiki %s only if no event names it, and goes on', async (name, doubts) => {
    const others = Array.from({ length: 700 }, (_, i) =>
      editEvent(9001 + i, { type: 'log', wiki: i % 100 ? 'enwiki' : 'dewiki' }),
    );
    const wiki = await serve({ events: [...others, eventOf(records[0], { wiki: name })], revision: textOf });
    const { status, stderr } = await watch([...wiki.flags, '--wiki', name]).stopAfter(1);
    expect([status, stderr.split('\n').filter((line) => line.includes('--wiki'))]).toEqual([0, doubts]);
  });

  it('ends with status 1 when it is refused', async () => {
    const wiki = await serve({ events: [eventOf(records[0])], revision: textOf, troubles: [403] });
    expect(await watch(wiki.flags).ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/HTTP 403.*--contact/),
    });
  });
});

describeWithData("watch on Wikimedia's own events", () => {
  it('takes the edit of the wiki that it is asked for', async () => {
    const events = parse(
      readFileSync(dataFile('edits/stream/recentchange-2022.sse'), 'utf8').match(/(?<=^data: ).*/gm),
    );
    const wiki = await serve({ events, revision: (id) => withText(`text ${id}`) });
    const { lines } = await watch([...wiki.flags, '--wiki', 'commonswiki']).stopAfter(1);
    expect(lines[0]).toMatch(/^04:27:02 .* by BotMultichillT {2}-713974786 {2}\+714098323 .*diff=714098323/);
  });
});

describe('watch on captures', () => {
  it('reads standard input to its end, past a bad line, and shows what reaches --min-score', async () => {
    const { status, lines, stderr } = await watch(['-', '--json', '--min-score', '0.5']).feed(
      `{\n${linesOf(records).trimEnd()}`,
    );
    expect(status).toBe(0);
    expect(stderr).toContain('standard input, line 1: the JSON is broken');
    expect(scoresOf(parse(lines))).toEqual(scoresOf(batch.filter((row) => row.p_safe <= 0.5)));
    expect(lines.length).toBeGreaterThan(5);
  });

  it('lets no control character of an edit reach the terminal', async () => {
    const text = 'a\u001b[2J\u0007\u009b\u202e\r\nb';
    const input = linesOf([
      { ...records[0], title: text, user: text, comment: text, url: text, newText: text },
    ]);
    const coloured = await watch(['-'], { env: { NO_COLOR: '', FORCE_COLOR: '1' } }).feed(input);
    const json = await watch(['-', '--json']).feed(input);
    const uncoloured = coloured.stdout.replace(/\p{Cc}\[\d+m/gu, '');
    expect(uncoloured).not.toBe(coloured.stdout);
    for (const output of [uncoloured, json.stdout]) expect(output).toMatch(/^[ -~…]+\n$/);
    expect(JSON.parse(json.stdout).title).toBe(text);
  });

  it('follows a folder as files land and grow, even by half a line', async () => {
    const folder = scratch();
    const text = linesOf(records.slice(0, 3));
    const half = linesOf(records.slice(0, 1)).length + 50;
    writeFileSync(join(folder, 'growing.jsonl'), text.slice(0, half));
    const watching = watch([folder, '--json']);
    await watching.until((lines) => lines.length === 1);
    appendFileSync(join(folder, 'growing.jsonl'), text.slice(half));
    await watching.until((lines) => lines.length === 3);
    mkdirSync(join(folder, 'myoutput-1585680110000'));
    writeFileSync(join(folder, 'myoutput-1585680110000', '_SUCCESS'), 'no data');
    writeFileSync(join(folder, 'myoutput-1585680110000', 'part-00000'), linesOf(records.slice(3, 5)));
    const { status, lines } = await watching.stopAfter(5);
    expect(status).toBe(0);
    expect(scoresOf(parse(lines))).toEqual(scoresOf(batch.slice(0, 5)));
  });

  it('scores each edit once when a file is replaced or renamed, or the folder cannot be listed', async () => {
    const folder = scratch();
    const at = (name) => join(folder, name);
    const land = (name, from, to) => {
      writeFileSync(at('.draft'), linesOf(records.slice(from, to)));
      renameSync(at('.draft'), at(name));
    };
    land('a.jsonl', 0, 1);
    const watching = watch([folder, '--json']);
    await watching.until((lines) => lines.length >= 1);
    land('a.jsonl', 1, 4);
    await watching.until((lines) => lines.length >= 4);
    symlinkSync('nowhere', at('link'));
    await watching.until((_, notes) => notes.includes('is a link to nothing'));
    renameSync(at('a.jsonl'), at('b.jsonl'));
    appendFileSync(at('b.jsonl'), linesOf(records.slice(4, 5)));
    land('a.jsonl', 5, 6);
    rmSync(at('link'));
    const { lines } = await watching.stopAfter(6);
    expect(parse(lines).map(({ id }) => id)).toEqual([0, 1, 2, 3, 5, 4].map((i) => records[i].id));
  });

  it.each(['', '\n'])('adds to an --out file that ends in %j on a line of its own', async (ending) => {
    const kept = scratchFile('seen.jsonl', linesOf(records.slice(0, 1)).trimEnd() + ending);
    await watch(['-', '--out', kept]).feed(linesOf(records.slice(1, 2)));
    const lines = readFileSync(kept, 'utf8').trimEnd().split('\n');
    expect(parse(lines).map(({ id }) => id)).toEqual([records[0].id, records[1].id]);
  });

  it('refuses to read its own output', async () => {
    const folder = scratch();
    expect(await watch([folder, '--out', join(folder, 'seen')]).ended).toMatchObject({ status: 2 });
  });
});

describe('watch with a Wikidata model', () => {
  async function trainOnDump(options) {
    const { inputs } = await wikidata.simulate({ folder: scratch(), size: 1500, seed: 1 });
    const { out } = await runJob(wikidata, inputs, options);
    return { out, dump: readFileSync(inputs[0], 'utf8') };
  }

  function revisionsIn(dump) {
    return [...dump.matchAll(/<title>(.*?)<|<revision>(.*?)<\/revision>/gs)].reduce(
      ({ title, all }, [, newTitle, xml]) => {
        if (newTitle) return { title: newTitle, all };
        const field = (pattern) => decodeText(Buffer.from(pattern.exec(xml)?.[1] ?? ''));
        const revision = {
          title,
          revid: Number(field(/<id>(\d+)/)),
          parentid: Number(field(/<parentid>(\d+)/)),
          timestamp: field(/<timestamp>(.*?)</),
          user: field(/<(?:username|ip)>(.*?)</),
          userid: Number(field(/<\/username>\s*<id>(\d+)/)),
          comment: field(/<comment>(.*?)</),
          slots: { main: { contentmodel: 'wikibase-item', content: field(/<text[^>]*>(.*?)</s) } },
        };
        return { title, all: [...all, revision] };
      },
      { title: '', all: [] },
    ).all;
  }

  it('follows Wikidata with the scores of the batch job, and again from what it kept', async () => {
    const { out, dump } = await trainOnDump({ live: true });
    const revisions = revisionsIn(dump).slice(0, 60);
    const events = revisions.map(({ title, revid, parentid, user, comment, timestamp }) =>
      editEvent(revid, {
        wiki: 'wikidatawiki',
        title,
        user,
        comment,
        timestamp: Date.parse(timestamp) / 1000,
        revision: { old: parentid || null, new: revid },
      }),
    );
    const wiki = await serve({ events, revision: (id) => revisions.find(({ revid }) => revid === id) });
    const kept = join(scratch(), 'seen.jsonl');
    const { lines } = await watch([...wiki.flags, '--json', '--out', kept], { model: out }).stopAfter(60);

    const scores = new Map(
      readFileSync(join(out, 'scores.csv'), 'utf8')
        .split('\n')
        .map((line) => line.split(',').map(Number)),
    );
    for (const { id, score } of parse(lines)) expect(score).toBeCloseTo(scores.get(id), 5);
    expect(new Set(parse(lines).map(({ score }) => score)).size).toBeGreaterThan(5);
    expect((await watch(['-', '--json'], { model: out }).feed(readFileSync(kept))).lines).toEqual(lines);
  });

  it('refuses one that needs more than a live edit has', async () => {
    const { out } = await trainOnDump({});
    expect(await watch(['-'], { model: out }).feed('')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--live'),
    });
  });
});
