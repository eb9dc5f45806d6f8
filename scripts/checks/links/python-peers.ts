// Holds `winnower links` to mwparserfromhell, NumPy, gensim and networkx, which it installs. Run it after a build.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { benchPath, dataFile, needProgram, pythonWith, WINNOWER } from '../../../bench/measure.ts';
import { childOf, fieldOf, parseElement } from '../../../shared/formats/mediawiki/any-layout.ts';
import { interwikiPrefixes } from '../../../shared/formats/wikitext/interwiki.ts';
import { WikitextScanner } from '../../../shared/formats/wikitext/scanner.ts';
import { RELATIVE, Titles } from '../../../shared/formats/wikitext/titles.ts';

const GREEK = dataFile('links/dumps/elwikivoyage-pages-articles.xml.bz2');
const ENGLISH = dataFile('links/dumps/enwiki-latest-pages-articles1.xml-p000000010p000030302-shortened.bz2');
const python = pythonWith('mwparserfromhell', 'numpy', 'gensim', 'networkx');

function check(script: string, ...args: string[]): void {
  execFileSync(python, [`scripts/checks/links/${script}`, ...args], { stdio: 'inherit' });
}

function winnower(name: string, ...args: string[]): string {
  const out = benchPath(`links-check-${name}`);
  console.log(`\n${basename(out)}`);
  execFileSync(WINNOWER[0], [WINNOWER[1], ...args, '--format', 'csv', '--out', out], { stdio: 'pipe' });
  return out;
}

/** Each revision's tokens, from a new scanner that reads the text as one block, so that nothing is reused. */
function writeTokens(xml: Buffer): string {
  const dump = parseElement(xml);
  const namespaces = childOf(childOf(dump, 'siteinfo'), 'namespaces')?.children ?? [];
  const titles = new Titles({
    database: fieldOf(childOf(dump, 'siteinfo'), 'dbname'),
    caseSensitive: false,
    namespaces: namespaces.map(({ text }) => ({ name: text })),
  });
  const lines = dump.children.flatMap((page) =>
    page.children
      .filter((child) => child.name === 'revision' && (fieldOf(child, 'model') ?? 'wikitext') === 'wikitext')
      .map((revision) => {
        const text = Buffer.from(childOf(revision, 'text')?.text ?? '');
        const { redirect, infobox, passages } = new WikitextScanner(titles, String, {
          smallestBlock: text.length,
        }).scan(text);
        const contexts = passages.flatMap(({ words, links }) =>
          // The samples have relative links only outside their articles, where they lead to none.
          links.flatMap(({ target, start, end }) =>
            target.startsWith(RELATIVE) ? [] : words.slice(start, end),
          ),
        );
        const tokens =
          !childOf(page, 'redirect') && !redirect?.certain ? [...(infobox?.words ?? []), ...contexts] : [];
        return JSON.stringify({
          title: fieldOf(page, 'title'),
          time: fieldOf(revision, 'timestamp'),
          tokens,
        });
      }),
  );
  const file = benchPath('links-check-tokens.jsonl');
  writeFileSync(file, lines.join('\n'));
  return file;
}

needProgram('bzip2', 'bzip2');
const greek = winnower('greek', 'links', GREEK);
check('wikilinks.py', GREEK, greek, interwikiPrefixes().join(' '));
check('similarities.py', writeTokens(execFileSync('bzip2', ['-dc', GREEK], { maxBuffer: 1 << 28 })), greek);

const english = winnower(
  'english',
  'links',
  ENGLISH,
  '--vectors',
  dataFile('links/vectors/lee_fasttext.vec'),
);
check('wikilinks.py', ENGLISH, english, interwikiPrefixes().join(' '));

const history = ['links', dataFile('links/history'), '--links-only', '--at', '2006-01-01,2009-06-01'];
check('snapshots.py', winnower('history', ...history));

const simulated = winnower('simulated-history', 'demo', 'links');
check(
  'similarities.py',
  writeTokens(readFileSync(`${simulated}/simulated-input/wiki-history.xml`)),
  simulated,
);
