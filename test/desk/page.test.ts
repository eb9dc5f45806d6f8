import { expect, it, onTestFinished } from 'vitest';
import { describeWithBrowser, openPage } from '../support/browser.ts';
import { serve } from '../support/servers.ts';
import { described, eventually, patrol, smallWikidata, TRUSTED } from './support.ts';

const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true, colorScheme: 'dark' };

/** A desk with three sessions in its queue. `names` are those of their items, worst first. */
async function deskWithQueue({ isLoggedIn = false } = {}) {
  const wikidata = await smallWikidata();
  const desk = await patrol(wikidata.flags, { env: isLoggedIn ? wikidata.login : {} });
  onTestFinished(() => desk.stop('SIGKILL'));
  const edit = {
    Astrid: wikidata.item('Astrid'),
    Selma: wikidata.item('Selma'),
    Tove: wikidata.item('Tove'),
  };
  const ids = {
    Astrid: edit.Astrid(described('Swedish idiot')),
    Selma: edit.Selma({ country: 'Q97' }, { user: '192.0.2.2' }),
    Tove: edit.Tove(described('Swedish writer', { de: 'Autorin' }), { user: 'Newcomer', userId: 7 }),
  };
  for (const id of Object.values(ids)) await desk.lineOf(id);
  return { wikidata, desk, edit, ids, names: (await desk.queue()).map(({ name }) => name) };
}

async function visit(url, options) {
  const opened = await openPage(url, options);
  const { page } = opened;
  onTestFinished(() => page.close());
  const shows = (selector, expected) =>
    eventually(async () => expect(await page.locator(selector).allTextContents()).toEqual(expected));
  return {
    ...opened,
    shows,
    says: (selector, text) => shows(selector, [expect.stringContaining(text)]),
    holds: (name) => shows('.session h2 bdi', [name]),
    lists: (names) => shows('aside .name', names),
    press: (key) => page.keyboard.press(key),
  };
}

describeWithBrowser("the desk's page", () => {
  it('is worked through by keyboard, and its verdicts can be changed', async () => {
    const { desk, ids, names } = await deskWithQueue();
    const [first, second, third] = names;
    const { page, errors, requests, holds, lists, says, shows, press } = await visit(desk.url);
    await lists(names);
    for (const [key, next] of [
      ['j', second],
      ['k', first],
      ['v', second],
      ['g', third],
      ['z', second],
    ]) {
      await page.locator('.session').waitFor();
      await press(key);
      await holds(next);
    }
    expect(await desk.verdicts()).toEqual([`${ids[first]},vandalism`]);

    await press('?');
    await says('dialog[open]', 'Forget your last verdict');
    await press('g');
    await press('Escape');
    await shows('dialog', []);
    await press('s');
    await holds(third);
    await press('g');
    await says('.blank', 'All clear');

    await page.getByRole('link', { name: 'Verdicts' }).press('Enter');
    await shows('.past [aria-pressed="true"]', ['Good', 'Skipped', 'Vandalism']);
    await page.getByLabel(`Verdict on ${second}`).getByText('Vandalism').press('Enter');
    await shows('.past [aria-pressed="true"]', ['Good', 'Vandalism', 'Vandalism']);
    expect((await desk.verdicts()).sort()).toEqual(
      [`${ids[first]},vandalism`, `${ids[second]},vandalism`, `${ids[third]},good`].sort(),
    );
    await page.getByRole('link', { name: 'Agreement' }).press('Enter');
    await says('.cards .card:first-child', '3 edits, 2 judged vandalism');
    expect([errors, requests]).toEqual([[], []]);
  });

  it('shows changes in words, and keeps its filters in the URL', async () => {
    const { desk, ids, names } = await deskWithQueue();
    const { page, holds, lists, says, shows, press } = await visit(`${desk.url}?property=P27`);
    await holds('Selma');
    await says('.change h3', 'country of citizenship');
    await shows('.change bdi:not(h3 *)', ['Sweden', 'Atlantic Ocean']);
    // Without a login, what would change the wiki is a link to it.
    expect(await page.getByRole('link', { name: 'Undo' }).getAttribute('href')).toContain(
      `undo=${ids.Selma}`,
    );

    await page.getByRole('button', { name: 'Clear' }).click();
    await lists(names);
    await press('/');
    await page.keyboard.type('idiot\n');
    await lists(['Astrid']);
    await shows('.change mark', ['writer', 'idiot']);
    await page.getByLabel('Editor', { exact: true }).selectOption('Accounts');
    await says('.blank', 'Nothing matches these filters');
    expect(new URL(page.url()).search).toBe('?q=idiot&editor=registered');
    await page.goBack();
    await lists(['Astrid']);
    await page.goBack();
    await lists(names);
    expect(await page.getByLabel('Search').inputValue()).toBe('');
    expect(await desk.verdicts()).toEqual([]);
  });

  it('follows the wiki and never moves the session in hand, and says when either side is down', async () => {
    const { wikidata, desk, edit, ids } = await deskWithQueue();
    const { page, holds, lists, says, shows, press } = await visit(desk.url);
    await page.locator('aside .line', { hasText: 'Astrid' }).press('Enter');
    await holds('Astrid');

    const later = edit.Astrid(described('Swedish idiot lol'));
    await says('.news', 'This editor has made 1 more edit here.');
    await shows('.change ins', ['Swedish idiot']);
    await press('n');
    await shows('.change ins', expect.arrayContaining(['Swedish idiot', 'Swedish idiot lol']));

    edit.Astrid(described('Swedish writer'), TRUSTED);
    edit.Selma({ country: 'Q5' }, TRUSTED);
    wikidata.wiki.tell({
      type: 'log',
      log_type: 'patrol',
      log_action: 'patrol',
      log_params: { curid: ids.Tove },
    });
    await says('.news', 'No longer there');
    await lists(['Astrid']);
    await press('v');
    await says('.blank', 'All clear');
    expect(await desk.verdicts()).toEqual([`${ids.Astrid},vandalism`, `${later},vandalism`]);

    await desk.lineOf(edit.Tove(described('lol')));
    await holds('Tove');
    wikidata.wiki.close();
    await says('.pulse', 'Not following');
    await says('.problem:first-child', 'No new edits come in for now.');
    await desk.stop();
    await says('.pulse', 'Desk stopped');
    await press('g');
    await says('[role="alert"]', 'This verdict is not saved.');
    await holds('Tove');
  });

  it('says how far it is behind', async () => {
    const { wiki, flags } = await smallWikidata();
    wiki.tell({ type: 'categorize' }, Date.now() - 150_000);
    const { url, stop } = await patrol([...flags, '--since', '1h']);
    await (await visit(url)).says('.pulse', '2 min behind');
    await stop();
  });

  it("works by touch at a phone's width", async () => {
    const { desk, ids, names } = await deskWithQueue({ isLoggedIn: true });
    const { page, errors, holds, says } = await visit(desk.url, PHONE);
    await holds(names[0]);
    for (const button of await page.locator('.bar .command').all()) {
      const { x, y, width, height } = await button.boundingBox();
      expect([x >= 0, x + width <= 360, y + height <= 700, height >= 36]).toEqual([true, true, true, true]);
    }
    await page.getByRole('button', { name: 'Queue and filters' }).tap();
    await page.locator('aside .line', { hasText: names[2] }).tap();
    await holds(names[2]);
    await page.getByRole('button', { name: 'Roll back' }).tap();
    await says('output', 'Rolled back 1 edit');
    expect(await desk.verdicts()).toEqual([`${ids[names[2]]},vandalism`]);
    for (const view of ['Verdicts', 'Agreement', 'Queue']) {
      await page.getByRole('link', { name: view }).tap();
      await page.locator('.past, .cards, .session').waitFor();
      const overflow = (parts) => parts.map((part) => part.scrollWidth - part.clientWidth);
      expect(await page.locator('html, main').evaluateAll(overflow)).toEqual([0, 0]);
    }
    expect(errors).toEqual([]);
  });

  it('keeps markup in a label, a comment and a user name as text, and other sites out', async () => {
    const wikidata = await smallWikidata();
    const desk = await patrol(wikidata.flags, { env: wikidata.login });
    const [label, value, comment, user] = ['label', 'value', 'comment', 'user'].map(
      (what) => `"><img src=x onerror="document.title='${what}'"><u>${what}</u>`,
    );
    const id = wikidata.item(label)(described(value), { comment, user, userId: 9 });
    const { page, errors, holds, shows, press } = await visit(desk.url);
    await holds(label);
    await shows('.change ins, .comment bdi, .byline bdi', [user, value, comment]);

    const elsewhere = await serve((_, response) => response.end('<!doctype html>'));
    const other = await visit(elsewhere.url);
    await other.page.unrouteAll();
    const body = JSON.stringify({ action: 'rollback', edits: [id], latest: id });
    const tried = await other.page.evaluate(
      async ([url, body]) => {
        await fetch(`${url}api/actions`, { method: 'POST', mode: 'no-cors', body }).catch(() => {});
        return fetch(`${url}api/queue`).then(() => 'read', String);
      },
      [desk.url, body],
    );
    expect(tried).toContain('Failed to fetch');
    expect(wikidata.wiki.latestOf('Q1001')).toBe(id);

    await press('v');
    await shows('output', [`Vandalism: ${label}`]);
    await page.getByRole('link', { name: 'Verdicts' }).click();
    await shows('.past .name', [label]);
    expect(await page.locator('main img, main u').count()).toBe(0);
    expect([await page.title(), errors]).toEqual(['Wikidata · Winnower', []]);
  });
});
