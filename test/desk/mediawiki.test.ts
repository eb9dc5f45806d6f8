import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeWithBrowser, openPage } from '../support/browser.ts';
import { scratch } from '../support/files.ts';
import { describeWithMediaWiki, startMediaWiki } from '../support/mediawiki.ts';
import { readTable, winnower } from '../support/runs.ts';
import { eventually, exportedScores, patrol } from './support.ts';

const ARTICLE = `The '''otter''' is a [[mammal]] that lives in rivers and along coasts.

== Diet ==
Otters eat [[fish]], crabs and frogs, and some open shells with stones.<ref>A book of otters</ref>

== Range ==
${'They are found on most continents, wherever the water is clean and the banks give cover. '.repeat(8)}`.trim();
const DEFACED = ARTICLE.replace('crabs and frogs', 'POOP lol and frogs');

describeWithMediaWiki('a desk on MediaWiki', () => {
  let [wiki, desk, flags] = [];
  /** By a logged-out visitor, and so all that the desk should take. */
  const visits = [];

  beforeAll(async () => {
    wiki = await startMediaWiki();
    flags = ['--api', wiki.api];
    desk = await patrol(flags, { env: wiki.login });
  });
  afterAll(() => wiki?.stop());

  async function visit(title, text = DEFACED, summary = '') {
    await wiki.edit(wiki.admin, title, ARTICLE);
    visits.push(await wiki.edit(wiki.visitor, title, text, summary));
    return visits.at(-1);
  }
  async function latestOf(titles) {
    const { query } = await wiki.admin({
      action: 'query',
      prop: 'revisions',
      titles,
      rvprop: 'ids|user|content',
    });
    return query.pages[0].revisions[0];
  }
  const act = (action, id, latest = id) => desk.ask('/api/actions', { action, edits: [id], latest });

  describeWithBrowser('in a browser', () => {
    it('shows the changed text in its context, and rolls it back at a key', async () => {
      const id = await visit('Otter');
      const { page, errors } = await openPage(desk.url);
      expect(await page.textContent('.change')).toMatch(
        /Diet.*Otters eat .*crabs and frogs.*Otters eat .*POOP lol and frogs/,
      );
      expect(await page.locator('.change mark').allTextContents()).toEqual(['crabs', 'POOP lol']);
      expect(await latestOf('Otter')).toMatchObject({ revid: id });
      await page.keyboard.press('r');
      await page.getByText('Rolled back 1 edit by 127.0.0.1.').waitFor();
      expect(await latestOf('Otter')).toMatchObject({ user: 'Admin', content: ARTICLE });
      expect([await desk.verdicts(), errors]).toEqual([[`${id},vandalism`], []]);
      await page.close();
    });
  });

  it('changes nothing when the page has moved on, and undoes what a rollback cannot', async () => {
    const id = await visit('Moved');
    await desk.lineOf(id);
    const revid = await wiki.edit(wiki.admin, 'Moved', `${DEFACED}\n\n[[Category:Otters]]`);
    for (const action of ['rollback', 'undo']) {
      expect(await act(action, id)).toEqual({
        status: 409,
        error: 'The page has been edited since. Nothing was changed.',
      });
    }
    expect(await latestOf('Moved')).toMatchObject({ revid });
    expect(await desk.verdicts()).not.toContain(`${id},vandalism`);
    expect(await act('undo', id, revid)).toMatchObject({ done: 'Undid 1 edit by 127.0.0.1.' });
    expect((await latestOf('Moved')).content).toBe(`${ARTICLE}\n\n[[Category:Otters]]`);
  });

  it('explains an undo that conflicts with a later edit', async () => {
    const id = await visit('Conflict');
    await desk.lineOf(id);
    const revid = await wiki.edit(wiki.admin, 'Conflict', DEFACED.replace('stones', 'rocks'));
    expect((await act('undo', id, revid)).error).toMatch(/^Later edits changed the same place/);
    expect(await latestOf('Conflict')).toMatchObject({ revid });
  });

  it('marks an edit as patrolled, and drops what others patrol or revert', async () => {
    const [own, patrolled, reverted] = [
      await visit('Own'),
      await visit('Patrolled'),
      await visit('Reverted'),
    ];
    await desk.lineOf(reverted);
    expect(await act('patrol', own)).toMatchObject({ done: 'Marked 1 edit as patrolled.' });
    const { query } = await wiki.admin({
      action: 'query',
      list: 'recentchanges',
      rctitle: 'Own',
      rcprop: 'ids|patrolled',
    });
    expect(query.recentchanges[0]).toMatchObject({ revid: own, patrolled: true });

    await wiki.admin({ action: 'patrol', revid: patrolled, token: await wiki.tokenOf(wiki.admin, 'patrol') });
    await wiki.edit(wiki.admin, 'Reverted', ARTICLE);
    expect(await desk.goneEdit(patrolled)).toMatchObject({ patrolled: true, status: 'standing' });
    expect(await desk.goneEdit(reverted)).toMatchObject({ status: 'reverted' });
  });

  it('calls a blanked page unsafe whatever its summary, by command and by Lift Wing alike', async () => {
    const id = await visit('Blanked', '', 'cleanup');
    const { score } = await desk.lineOf(id);
    const scored = await winnower(['score', `${wiki.api}?diff=${id}`, '99999', '--api', wiki.api, '--json']);
    expect(JSON.parse(scored.stdout)).toMatchObject({
      id,
      score,
      predicted: expect.not.stringMatching(/^safe/),
    });
    expect(scored).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Revision 99999 is not scored'),
    });
    const path = '/service/lw/inference/v1/models/revertrisk-language-agnostic:predict';
    expect(await desk.ask(path, { rev_id: id, lang: 'en' })).toMatchObject({
      model_name: 'revertrisk-language-agnostic',
      wiki_db: 'testwiki',
      revision_id: id,
      output: { prediction: true, probabilities: { true: score, false: 1 - score } },
    });
    expect(await desk.ask(path, { rev_id: id, lang: 'de' })).toMatchObject({ status: 400 });
  });

  it('forgets the text of a revision that is hidden, and keeps the verdict on it', async () => {
    const id = await visit('Hidden', `${ARTICLE}\n\nHer number is 555-0100.`, 'call 555-0100');
    await desk.lineOf(id);
    await desk.ask('/api/verdicts', { edits: [id], verdict: 'vandalism' });
    const revid = await wiki.edit(wiki.admin, 'Hidden', ARTICLE);
    const token = await wiki.tokenOf(wiki.admin);
    await wiki.admin({
      action: 'revisiondelete',
      type: 'revision',
      ids: visits.pop(),
      hide: 'content|comment',
      token,
    });
    await eventually(async () => {
      const session = JSON.stringify(await desk.ask(`/api/session?edits=${id}`));
      expect([session.includes('"hidden"'), session.includes('555-0100')]).toEqual([true, false]);
    });
    expect((await act('undo', id, revid)).error).toMatch(/^The edit has been hidden/);
    expect(await desk.verdicts()).toContain(`${id},vandalism`);
  });

  it('catches up after a kill, and never stores or shows the password', async () => {
    const verdicts = await desk.verdicts();
    const shown = [desk.log(), JSON.stringify(await desk.ask('/api/state'))];
    await desk.stop('SIGKILL');
    const files = readdirSync(desk.folder, { withFileTypes: true }).filter((entry) => entry.isFile());
    const stored = files.map(({ name }) => readFileSync(join(desk.folder, name), 'latin1'));
    expect([...shown, ...stored].join().includes(wiki.login.WINNOWER_WIKI_PASSWORD)).toBe(false);

    const missed = await visit('Meanwhile');
    desk = await patrol(flags, { folder: desk.folder, env: wiki.login });
    await desk.lineOf(missed);
    expect(await desk.verdicts()).toEqual(verdicts);
    // The installer's Main Page is no visitor's.
    const ids = (await exportedScores(desk.folder)).map(([id]) => id).filter((id) => id > 1);
    expect(ids.sort((a, b) => a - b)).toEqual(visits);
  });

  it('gives the scores of the batch job, which also trains on its folder', async () => {
    const [scored, trained] = [scratch(), scratch()];
    await winnower(['edits', desk.folder, '--model', 'starter', '--out', scored, '--workers', '1']);
    const batch = (await readTable(scored, 'predictions')).map((row) => [Number(row.id), 1 - row.p_safe]);
    expect(new Map(batch)).toEqual(new Map(await exportedScores(desk.folder)));

    const { stdout, stderr } = await winnower([
      'edits',
      desk.folder,
      '--out',
      trained,
      '--workers',
      '1',
      '--json',
    ]);
    expect(JSON.parse(stdout || stderr).metrics.comparison.rows).toBeGreaterThan(0);
    const rows = await readTable(trained, 'predictions');
    const labelOf = (title) => rows.find((row) => row.title === title).label;
    expect(['Moved', 'Own', 'Reverted'].map(labelOf)).toEqual(['vandal', 'safe', 'unsafe']);
    await desk.stop();
    desk = await patrol([...flags, '--model', trained], { folder: desk.folder });
    await desk.lineOf(await visit('Later'));
  });

  it('says that a login is refused, without quoting the password', async () => {
    const password = 'vutsrqponmlkjihgfedcba9876543210';
    const env = { ...process.env, ...wiki.login, WINNOWER_WIKI_PASSWORD: password };
    const { status, stderr } = await winnower(['patrol', ...flags, '--desk', scratch(), '--port', '0'], {
      env,
    });
    expect([status, stderr.includes(password)]).toEqual([2, false]);
    expect(stderr).toMatch(/refused the login: .* Check WINNOWER_WIKI_USER/);
  });
});
