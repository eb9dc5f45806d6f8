import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratch } from '../support/files.ts';
import { readTable, winnower } from '../support/runs.ts';
import { serve } from '../support/servers.ts';
import { described, eventually, patrol, smallWikidata, TRUSTED } from './support.ts';

let [wikidata, desk] = [];
beforeAll(async () => {
  wikidata = await smallWikidata();
  desk = await patrol([...wikidata.flags, '--bots'], { env: wikidata.login });
});

/** Unlike `fetch`, it sends any header. */
async function send(url, headers, body) {
  const sent = request(url, { method: body ? 'POST' : 'GET', headers }).end(body && JSON.stringify(body));
  const [response] = await once(sent, 'response');
  return response.resume();
}
const statusOf = async (...args) => (await send(...args)).statusCode;

describe('the guards', () => {
  it('refuse another Host, another origin and a form, and the wiki stays as it is', async () => {
    const id = wikidata.item('Guarded')(described('lol'));
    const { title } = await desk.lineOf(id);
    const [json, deed] = [
      { 'Content-Type': 'application/json' },
      { action: 'rollback', edits: [id], latest: id },
    ];
    for (const headers of [
      { Host: 'other.example' },
      { Host: `127.0.0.1.other.example:${new URL(desk.url).port}` },
      { Origin: 'https://other.example' },
      { Origin: 'http://127.0.0.1:1' },
      { Origin: 'null' },
      { 'Sec-Fetch-Site': 'cross-site' },
    ]) {
      expect(await statusOf(`${desk.url}api/queue`, headers)).toBe(403);
      expect(await statusOf(`${desk.url}api/actions`, { ...json, ...headers }, deed)).toBe(403);
    }
    expect(await statusOf(`${desk.url}api/actions`, { 'Content-Type': 'text/plain' }, deed)).toBe(415);
    expect(wikidata.wiki.latestOf(title)).toBe(id);
    expect(
      await statusOf(`${desk.url}api/actions`, { ...json, Origin: new URL(desk.url).origin }, deed),
    ).toBe(200);
    expect(wikidata.wiki.latestOf(title)).toBeGreaterThan(id);
  });

  it('roll nothing back if the wiki has another edit under that id', async () => {
    const id = wikidata.item('Mistaken')(described('lol'));
    await desk.lineOf(id);
    const other = { title: 'Q7', text: '{}', user: 'Bystander', userId: 5, comment: '' };
    wikidata.wiki.plant({ ...other, user: 'Founder' });
    wikidata.wiki.plant({ ...other, id });
    expect(await desk.ask('/api/actions', { action: 'rollback', edits: [id], latest: id })).toMatchObject({
      status: 409,
      error: expect.stringContaining(`revision ${id} is another edit, of Q7.`),
    });
    expect(wikidata.wiki.latestOf('Q7')).toBe(id);
  });

  it('send a strict content security policy', async () => {
    const policy = (await send(desk.url)).headers['content-security-policy'];
    expect(policy).toMatch(/default-src 'none'; .*script-src 'self';.*frame-ancestors 'none'/);
    expect(policy).not.toMatch(/unsafe|\*/);
  });

  it('demand the printed token under --host', async () => {
    const { url, stop } = await patrol([...wikidata.flags, '--host', '127.0.0.1']);
    const { origin, searchParams } = new URL(url);
    const Cookie = (await send(url)).headers['set-cookie'][0].split(';')[0];
    const tries = [
      {},
      { Authorization: 'Bearer guess' },
      { Authorization: `Bearer ${searchParams.get('token')}` },
      { Cookie },
    ];
    expect(await Promise.all(tries.map((headers) => statusOf(`${origin}/api/queue`, headers)))).toEqual([
      401, 401, 200, 200,
    ]);
    await stop();
  });

  it('refuse a request that is malformed or too large', async () => {
    expect(await desk.ask('/api/verdicts', { edits: [1], verdict: 'fine' })).toMatchObject({ status: 400 });
    expect(await desk.ask('/api/verdicts', { edits: [9999], verdict: 'good' })).toMatchObject({
      status: 404,
    });
    expect(await desk.ask('/api/verdicts', { edits: 'x'.repeat(70_000) })).toMatchObject({ status: 413 });
  });
});

describe('the queue', () => {
  it('filters by language, part, property, editor, score and text, and leaves bots out unless asked', async () => {
    const edit = (changes, fields) => wikidata.item('Filtered')(changes, fields);
    edit(described('trusted'), TRUSTED);
    const bot = edit(described('by a bot'), { user: 'SomeBot', userId: 3, bot: true });
    const german = edit(described('Swedish writer', { 'de-ch': 'GRÖSSTE Autorin' }), {
      user: 'Ann',
      userId: 4,
    });
    const country = edit({ country: 'Q97' });
    const { score } = await desk.lineOf(country);
    await eventually(async () =>
      expect((await desk.lineOf(country)).change.place).toBe('country of citizenship'),
    );
    const found = async (query) =>
      (await desk.queue(query))
        .flatMap(({ name, edits }) => (name === 'Filtered' ? edits : []))
        .sort((a, b) => a - b);
    for (const [query, expected] of Object.entries({
      '': [german, country],
      'bots=1': [bot, german, country],
      'language=DE,fr': [german],
      'part=statement': [country],
      'property=p27': [country],
      'property=citizenship': [country],
      'editor=registered': [german],
      'q=grösste': [german],
      'q=atlantic+192.0.2.1': [country],
      "q=%25'--": [],
      [`part=statement&score=${score}`]: [country],
      [`part=statement&score=${score + 0.001}`]: [],
    }))
      expect(await found(query), query).toEqual(expected);
  });

  it("shows only the editor's own words of a summary", async () => {
    const edit = wikidata.item('Summarised');
    const ids = [
      edit(described('poet, painter'), { comment: '/* wbsetdescription-set:1|en */ poet, painter' }),
      edit(
        { country: 'Q97' },
        { comment: '/* wbsetclaim-update:2||1 */ [[Property:P27]]: [[Q97]], as she said' },
      ),
    ];
    await desk.lineOf(ids[1]);
    const { edits } = await desk.ask(`/api/session?edits=${ids}`);
    expect(edits.map(({ comment }) => comment)).toEqual(['', 'as she said']);
  });

  it('calls an item by its name before the vandalism, also when it catches up', async () => {
    const edit = wikidata.item('Innocent');
    const ids = Array.from({ length: 60 }, (_, i) => edit({ name: `Insult ${i}` }));
    expect(await desk.lineOf(ids[0])).toMatchObject({ name: 'Innocent' });
  });

  it('keeps a page that was made again when it hears of the deletion a second time', async () => {
    const edit = wikidata.item('Remade');
    const first = edit(described('spam'), { time: 1000 });
    const { title } = await desk.lineOf(first);
    const deletion = { type: 'log', log_type: 'delete', log_action: 'delete', title, timestamp: 2000 };
    wikidata.wiki.tell(deletion);
    expect(await desk.goneEdit(first)).toMatchObject({ status: 'deleted' });
    const again = edit(described('more spam'), { time: 3000 });
    wikidata.wiki.tell(deletion);
    await desk.lineOf(wikidata.item('Heard after')(described('lol')));
    expect((await desk.ask(`/api/session?edits=${again}`)).edits).toMatchObject([{ status: 'standing' }]);
  });

  it('forgets a hidden text that it has only as the old side of an edit', async () => {
    const edit = wikidata.item('Exposed');
    const exposing = edit(described('call 555-0100'), TRUSTED);
    const next = edit(described('writer'));
    const { title } = await desk.lineOf(next);
    const log_params = { ids: [exposing], nfield: 1 };
    wikidata.wiki.tell({ type: 'log', log_type: 'delete', log_action: 'revision', title, log_params });
    expect(await desk.goneEdit(next)).toMatchObject({ status: 'hidden', changes: [] });
  });

  it.each(['at the desk', 'by another'])(
    'has an edit again when the one that covered it is rolled back %s',
    async (where) => {
      const edit = wikidata.item('Covered');
      const first = edit(described('Swedish idiot'));
      await desk.lineOf(first);
      const second = edit(described('lol'), { user: '192.0.2.2' });
      await desk.lineOf(second);
      expect(await desk.goneEdit(first)).toMatchObject({ status: 'overwritten' });
      if (where === 'by another') edit(described('Swedish idiot'), TRUSTED);
      else await desk.ask('/api/actions', { action: 'rollback', edits: [second], latest: second });
      expect(await desk.lineOf(first)).toMatchObject({ status: 'standing' });
      expect(await desk.goneEdit(second)).toMatchObject({ status: 'reverted' });
    },
  );

  it('names an edit whose text is broken or not given, and goes on', async () => {
    const broken = wikidata.item('Broken')({}, { text: '{"type":"item","labels":{' });
    wikidata.wiki.tell({ type: 'edit', title: 'Q1', revision: { old: 8000, new: 8001 } });
    await eventually(() =>
      expect(desk.log()).toContain(
        'Revision 8001 of Q1 is not scored: it or its parent is deleted or hidden.',
      ),
    );
    expect((await desk.ask('/api/state')).health).toMatchObject({ stream: 'live', unread: 2 });
    expect(desk.log()).toContain(`Revision ${broken} of`);
  });
});

describe("Lift Wing's route", () => {
  const path = '/v1/models/revertrisk-wikidata:predict';

  it('answers in its shape, with the score that the queue and winnower score give', async () => {
    const id = wikidata.item('Asked')({ country: 'Q97' });
    const [{ score }, { threshold }] = [await desk.lineOf(id), await desk.ask('/api/state')];
    expect(await desk.ask(path, { rev_id: id })).toEqual({
      status: 200,
      model_name: 'revertrisk-wikidata',
      model_version: '2',
      revision_id: id,
      output: { prediction: score >= threshold, probabilities: { true: score, false: 1 - score } },
    });
    const { stdout } = await winnower(['score', String(id), ...wikidata.flags.slice(0, 2)]);
    expect(stdout).toContain(score.toFixed(2));
    expect(stdout).toContain('country of citizenship: Sweden → Atlantic Ocean');
  });

  it('says what is wrong with a call', async () => {
    expect(await desk.ask(path, { rev_id: 'x' })).toMatchObject({
      status: 400,
      error: expect.stringContaining('rev_id'),
    });
    expect(await desk.ask(path, { rev_id: 9999 })).toMatchObject({ status: 422 });
    expect(await desk.ask('/v1/models/other:predict', { rev_id: 1 })).toMatchObject({ status: 404 });
  });
});

describe('a desk that cannot open', () => {
  async function refusal(flags, { folder = scratch(), port = '0' } = {}) {
    const { status, stderr } = await winnower(['patrol', ...flags, '--desk', folder, '--port', port]);
    return `${status} ${stderr.trim()}`;
  }
  const at = (url) => ['--api', `${url}/w/api.php`, '--stream', `${url}/stream`];

  it('names a wrong address', async () => {
    const { url, close } = await serve((_, response) => response.end('<html>A home page</html>'));
    expect(await refusal(at(url))).toMatch(
      /^1 winnower: .*api.php does not answer as the Action API does.* Check --api\.$/,
    );
    close();
    expect(await refusal(at(url))).toMatch(
      /^1 winnower: .*ECONNREFUSED.* Check the address and the network\.$/,
    );
  });

  it('names an API that is of another wiki than --wiki', async () => {
    expect(await refusal([...wikidata.flags, '--wiki', 'dewiki'])).toMatch(
      /^2 winnower: .*api.php is the API of wikidatawiki, not of dewiki\./,
    );
  });

  it('names a port in use, and the desk that has its folder', async () => {
    const { port, origin } = new URL(desk.url);
    expect(await refusal(wikidata.flags, { port })).toContain(`2 winnower: Port ${port} is in use.`);
    expect(await refusal(wikidata.flags, desk)).toContain(
      `2 winnower: Another desk is open on ${desk.folder}, at ${origin}.`,
    );
    expect((await desk.ask('/api/state')).status).toBe(200);
  });
});

describe('a disk that takes no more', () => {
  it('gets a verdict refused and not lost, and the desk catches up once there is room', async () => {
    const limitFiles = (size) => execFileSync('prlimit', ['--pid', String(desk.pid), `--fsize=${size}:`]);
    const id = wikidata.item('Judged')(described('lol'));
    await desk.lineOf(id);
    const before = await desk.verdicts();
    const judge = () => desk.ask('/api/verdicts', { edits: [id], verdict: 'vandalism' });
    limitFiles(0);
    const meanwhile = wikidata.item('Meanwhile')(described('lol'));
    expect(await judge()).toMatchObject({
      status: 507,
      error: expect.stringContaining("Check the disk's space"),
    });
    await eventually(async () =>
      expect(String((await desk.ask('/api/state')).health.problems)).toContain('Cannot write'),
    );
    expect(await desk.verdicts()).toEqual(before);
    limitFiles('unlimited');
    expect(await judge()).toEqual({ status: 200 });
    await desk.lineOf(meanwhile);
    expect(await desk.verdicts()).toEqual([...before, `${id},vandalism`]);
  });
});

describe("a run's queue", () => {
  const demo = (job, out, ...flags) => winnower(['demo', job, '--out', out, '--workers', '1', ...flags]);

  it('is reviewed with no wiki, and the verdicts go back in as --reviewed', async () => {
    const [out, again] = [scratch(), scratch()];
    await demo('wikidata', out, '--size', '1500');
    const queued = (await readTable(out, 'queue')).map((row) => Number(row.revision_id));
    const run = await patrol([out]);
    const lines = await run.queue();
    expect(lines.flatMap(({ edits }) => edits).sort()).toEqual(queued.sort());
    expect((await run.ask('/api/state')).health.stream).toBe('offline');

    const [{ edits }] = lines;
    await run.ask('/api/verdicts', { edits, verdict: 'good' });
    const reviewed = join(scratch(), 'verdicts.csv');
    writeFileSync(reviewed, await (await fetch(`${run.url}verdicts.csv`)).text());
    const input = join(out, 'simulated-input');
    const flags = ['--model', out, '--meta', join(input, 'meta.csv'), '--users', join(input, 'users.csv')];
    await winnower([
      'wikidata',
      join(input, 'history.xml'),
      ...flags,
      '--reviewed',
      reviewed,
      '--out',
      again,
      '--workers',
      '1',
    ]);
    const left = (await readTable(again, 'queue')).map((row) => Number(row.revision_id));
    expect(left.sort()).toEqual(queued.filter((id) => !edits.includes(id)));
    await run.stop();
  });

  it('is read from CSV too, for Wikipedia', async () => {
    const out = scratch();
    await demo('edits', out, '--size', '200', '--format', 'csv');
    const { queued } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')).metrics;
    const run = await patrol([out]);
    const lines = await run.queue();
    expect(lines.flatMap(({ edits }) => edits)).toHaveLength(queued);
    expect(lines[0].change).not.toBeNull();
    await run.stop();
  });
});
