// MediaWiki's own parser says what is a link.
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { links } from '../../../functions/links/job.ts';
import { scratchFile } from '../../support/files.ts';
import { describeWithMediaWiki, startMediaWiki } from '../../support/mediawiki.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { dumpFile } from './wiki.ts';

const SETTINGS = `
$wgLanguageCode = 'de';
$wgNamespacesWithSubpages[NS_MAIN] = true;
$wgNamespaceAliases['TW'] = NS_PROJECT;
$wgLocalInterwikis = ['wikibooks'];
`;

// "ß" is not among them: this MediaWiki makes it "SS", and Wikimedia's wikis are set to leave it alone.
const TEXTS = [
  '[[Ri<!-- x -->ver]] [[[Arch]]] [[Stone|a [b]]] [[[[Four]]]] [[Empty|]] [[Late|]] x]] [[Bracket|]]]',
  '[[/Leek/]] [[/a//]] [[../Breads#x|y]] [[../]] [[../../Top]] [[../../../Over]] [[:/Root]] [[ / b ]] [[/_c]] [[/]]',
  '[[Benutzerin:A]] [[Bild:A.png|thumb|[[Caption]]]] [[tw : A]] [[User talk:A]] [[WP:Mine]] [[Film: A.ogg]]',
  '[[wikibooks:here]] [[wikibooks:Hilfe:A]] [[wiktionary:A]] [[mailto:a]] [[tel:1]] [[http://a]] [[news:B]]',
  '[[a/./b]] [[a/..]] [[a...b]] [[x~~~]] [[100%]] [[a%2541]] [[a&nosuch;]] [[R&D]] [[A#<b>]] [[T\tab]] [[::A]]',
  '<includeonly>[[In]]</includeonly><noinclude>[[No]]</noinclude> <pre>[[Pre]]</pre> <includeonly>[[Open]]',
  '[[ä_ö  ü]] [[&#x41;b]] [[\u200eMark]] [[Nb\u00a0sp]] [[%C3%A9]] [[A|b\n\nc]] [[D\nE]] [[F|[[G]]]]',
];
const MARKS = [
  '[[',
  '[[',
  '[[',
  ']]',
  ']]',
  ']]',
  '[',
  ']',
  '|',
  '#',
  ':',
  '/',
  '../',
  ' ',
  '_',
  '\n',
  '<!--',
  '-->',
  '<nowiki/>',
  'a',
  'B',
  'c',
  '[[d',
  'e]]',
  'Bild:',
];

describeWithMediaWiki('on a wiki with its own language, aliases and subpages', () => {
  let wiki = null;
  const siteinfo = {};
  beforeAll(async () => {
    wiki = await startMediaWiki(SETTINGS);
    const siprop = 'general|namespaces|namespacealiases|interwikimap|magicwords';
    for (const formatversion of [1, 2]) {
      const answer = await wiki.visitor({ action: 'query', meta: 'siteinfo', siprop, formatversion });
      siteinfo[formatversion] = scratchFile('siteinfo.json', JSON.stringify(answer));
    }
    return wiki.stop;
  });

  async function expectTheSameLinks(texts, version) {
    const pages = texts.map((text, i) => [`Book/Part/${i}`, text]);
    const dump = dumpFile(Object.fromEntries(pages.map(([title, text]) => [title, [['2001', text]]])));
    const { out } = await runJob(links, dump, { linksOnly: true, siteinfo: siteinfo[version] });
    const rows = await readTable(out, 'links');
    for (const [title, text] of pages) {
      const { parse } = await wiki.visitor({ action: 'parse', title, text, prop: 'links' });
      const theirs = parse.links
        .filter((link) => link.ns === 0 && link.title !== title)
        .map((link) => link.title);
      const ours = rows.filter(({ source }) => source === title).map(({ target }) => target);
      expect.soft(ours.sort(), JSON.stringify(text)).toEqual(theirs.sort());
    }
    return rows.length;
  }

  it.each([1, 2])(
    'finds the links that MediaWiki finds, from version %i of its siteinfo',
    async (version) => {
      expect(await expectTheSameLinks(TEXTS, version)).toBeGreaterThan(20);
    },
  );

  it('finds them in jumbled markup too', async () => {
    const jumble = fc.array(fc.constantFrom(...MARKS), { minLength: 150, maxLength: 150 });
    const texts = fc.sample(jumble, { numRuns: 30, seed: 1 }).map((marks) => `x${marks.join('')}`);
    expect(await expectTheSameLinks(texts, 2)).toBeGreaterThan(10);
  });

  it('takes for a redirect what the wiki does', async () => {
    const starts = ['#WEITERLEITUNG', '#redirect:', '#OMDIRIGERING', '#Longest', '<!-- -->#REDIRECT'];
    const pages = Object.fromEntries(starts.map((start, i) => [`R${i}`, [['2001', `${start} [[T${i}]]`]]]));
    for (const [title, [[, text]]] of Object.entries(pages)) await wiki.edit(wiki.admin, title, text);
    const titles = Object.keys(pages);
    const { query } = await wiki.visitor({ action: 'query', titles: titles.join('|'), redirects: 1 });
    const dump = dumpFile({ A: [['2001', titles.map((title) => `[[${title}]]`).join('')]], ...pages });
    const { out } = await runJob(links, dump, { linksOnly: true, siteinfo: siteinfo[2] });
    const ours = (await readTable(out, 'links')).filter(({ source }) => source === 'A');
    expect(query.redirects).toHaveLength(2);
    expect(ours.map(({ target }) => target).sort()).toEqual(query.pages.map(({ title }) => title).sort());
  });
});
