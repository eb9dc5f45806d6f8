import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { WikitextScanner } from '../../../../shared/formats/wikitext/scanner.ts';
import { Titles } from '../../../../shared/formats/wikitext/titles.ts';

const NAMESPACES = ['', 'Αρχείο', 'Κατηγορία', 'Συζήτηση χρήστη'].map((name) => ({ name }));
const titles = new Titles({ caseSensitive: false, namespaces: NAMESPACES });

function read(scanner, text) {
  const { redirect, infobox, passages } = scanner.scan(Buffer.from(text));
  const links = passages.flatMap(({ words, links }) =>
    links.map(({ target, start, end }) => ({ target, context: words.slice(start, end).join(' ') })),
  );
  return { redirect, infobox, links };
}

const scan = (text) => read(new WikitextScanner(titles, String), text);
const targetsOf = (text) => scan(text).links.map(({ target }) => target);

describe('links', () => {
  it.each([
    ['[[Target#Section|text]]', ['Target']],
    ['[[ new_york__City ]] [[:paris]]', ['New york City', 'Paris']],
    ['[[ελλάδα]] [[ß]] [[თბილისი]]', ['Ελλάδα', 'ß', 'თბილისი']],
    [
      '[[AT&amp;T]] [[Caf%C3%A9&nbsp;noir]] [[Cafe\u0301]] [[It&#39;s#x]]',
      ['AT&T', 'Café noir', 'Café', "It's"],
    ],
    ['[[Star Trek: Voyager]] [[2001: A Space Odyssey]]', ['Star Trek: Voyager', '2001: A Space Odyssey']],
    ['[[File:A.jpg|thumb|A [[cat]] on a [[mat|rug]]]] [[dog]]', ['Cat', 'Mat', 'Dog']],
    ['<gallery>\nA.jpg|A [[cat]]\n</gallery>', ['Cat']],
    ['{{note|see [[A]]}}<ref>[[B]]</ref>', ['A', 'B']],
    ['[[A|two\nlines]] [[B<!-- why -->C]]', ['A', 'BC']],
    ['[[A|never closed [[B]] [[C', ['B']],
    ['<nowiki/>[[A]] <nowiki> never closed [[B]]', ['A', 'B']],
    ['[[A]] <!-- never closed [[B]]', ['A']],
    ['[[[A]]] [[[[B]]]] [[C|a [b]]]', ['B', 'C']],
  ])('finds in %j the targets %j', (text, targets) => {
    expect(targetsOf(text)).toEqual(targets);
  });

  it.each([
    '<!-- [[A]] --> <nowiki>[[B]]</nowiki\n> <PRE\nclass="x">\n[[C]]\n</pre> <math>[[d]]</math>',
    '[[Category:A]] [[:category : A]] [[Image:A]] [[User_talk:A]] [[Special:Random]]',
    '[[Αρχείο:Α]] [[κατηγορία:Α|Β]] [[Συζήτηση_χρήστη:Α]] [[Εικόνα:Α.JPG|thumb]]',
    '[[de:Rakete]] [[:fr:Fusée]] [[zh-min-nan:A]] [[wikt:rocket|rocket]] [[Commons:A]]',
    '[[#Section]] [[]] [[|a]] [[{{PAGENAME}}]] [[A\nB]] [[A<nowiki/>B]] [[../]] [[http://example.org a]]',
    `[[${'é'.repeat(128)}]]`,
  ])('finds no article in %j', (text) => {
    expect(targetsOf(text)).toEqual([]);
  });

  it('keeps a small first letter on a case-sensitive wiki', () => {
    expect(new Titles({ caseSensitive: true, namespaces: [] }).articleOf('iPod')).toBe('iPod');
  });
});

describe('contexts', () => {
  it('takes ten words on each side of the label, across paragraphs', () => {
    const words = (letter) => Array.from({ length: 14 }, (_, i) => letter + i).join(`\n${' '.repeat(300)}\n`);
    expect(scan(`${words('a')} [[Target|The Label]]s ${words('b')}`).links[0].context).toBe(
      'a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 the labels b0 b1 b2 b3 b4 b5 b6 b7 b8 b9',
    );
  });

  it('has only words that a reader sees', () => {
    const text = `'''Caf&eacute;'''&nbsp;<span style="color:red">one</span> {{convert|unit=two}} [http://a.org/b three]
      [[File:A.jpg|thumb|200px|four]] <!-- no --> [[five]] <nowiki>[[six]]</nowiki> [[Category:No]] [[de:Nein]] __TOC__`;
    expect(scan(text).links[0].context).toBe('café one two three four five six');
  });

  it('splits a language that has no spaces into words', () => {
    expect(scan('[[東京]]は日本の首都').links[0].context).toBe('東京 は 日本 の 首都');
  });
});

describe('infoboxes', () => {
  it('reads keys and values in order, past other templates and through nested ones', () => {
    const { infobox } = scan(`{{Short description|No}}{{Infobox person
      | name = Ada <!-- | no = no -->
      | born = {{birth date|1815|df=y}} in [[London|the capital]]<ref name="a">A|B = C</ref>
      | spouse =
      }} {{Infobox second|a=b}}`);
    expect(infobox.parameters).toEqual([
      ['name', 'Ada'],
      ['born', '{{birth date|1815|df=y}} in [[London|the capital]]<ref name="a">A|B = C</ref>'],
      ['spouse', ''],
    ]);
    expect(infobox.words.slice(0, 8)).toEqual(['name', 'ada', 'born', '1815', 'y', 'in', 'the', 'capital']);
  });

  it.each(['Taxobox', 'Ficha de persona', 'Карточка города', 'Κουτί πληροφοριών χώρας'])(
    'knows %s by name',
    (name) => {
      expect(scan(`{{${name}|a=b}}`).infobox.parameters).toEqual([['a', 'b']]);
    },
  );

  it('knows one of any name by its shape, before the first heading', () => {
    const template = '{{Divisione amministrativa\n|Nome = Roma\n|Stato = ITA\n|Grado = 3\n|Abitanti = 2\n}}';
    expect(scan(template).infobox.parameters).toHaveLength(4);
    expect(scan(`== Storia ==\n${template}`).infobox).toBeUndefined();
  });

  it('takes an unclosed one for text, whose links count', () => {
    expect(scan('{{Infobox\n|a = [[B]]')).toMatchObject({ infobox: undefined, links: [{ target: 'B' }] });
  });
});

it.each([
  ['#REDIRECT [[a_b#c]] {{R from move}}', { target: 'A b', certain: true }],
  ['\n#redirect:[[A|b]] and old text', { target: 'A', certain: true }],
  ['#ΑΝΑΚΑΤΕΥΘΥΝΣΗ [[Αθήνα]]', { target: 'Αθήνα', keyword: 'ανακατευθυνση', certain: false }],
  ['＃転送[[東京]]', { target: '東京', keyword: '転送', certain: false }],
  ['#REDIRECT [[Category:A]]', { target: null, certain: true }],
])('reads %j as the start of a redirect', (text, redirect) => {
  expect(scan(text).redirect).toMatchObject(redirect);
});

it.each(['Text\n#REDIRECT [[A]]', '<!-- -->#REDIRECT [[A]]', '#REDIRECT [[{{A}}]]'])(
  'finds no redirect in %j',
  (text) => {
    expect(scan(text).redirect).toBeUndefined();
  },
);

it('finds the same in each revision whatever it has read before, and wherever blocks end', () => {
  const marks = [
    '[[',
    ']]',
    '{{',
    '}}',
    '|',
    '=',
    '<!--',
    '-->',
    '<nowiki>',
    '</nowiki>',
    '<ref>',
    '</ref>',
    '==',
    '#',
    '[',
    ']',
    '<includeonly>',
    '</includeonly>',
  ];
  const parts = [
    '[[A]]',
    '[[b|c d]]',
    '[[E|',
    '[[!]]',
    '{{Infobox',
    '{{Box\n|a=1|b=2|c=3|d=4',
    '#REDIRECT',
    '[[File:F.png|',
  ];
  const token = fc.constantFrom(
    ...marks,
    ...parts,
    '\n',
    '\n',
    '\n',
    '\n',
    ' one ',
    ' two three four five ',
    'Σ',
  );
  const edit = fc.record({ at: fc.nat(), removed: fc.nat(3), added: fc.array(token, { maxLength: 12 }) });
  fc.assert(
    fc.property(fc.array(edit, { minLength: 10, maxLength: 30 }), fc.nat(30), (edits, smallestBlock) => {
      const scanner = new WikitextScanner(titles, String, { smallestBlock });
      const tokens = [];
      for (const { at, removed, added } of edits) {
        tokens.splice(at % (tokens.length + 1), removed, ...added);
        const text = tokens.join('');
        expect(read(scanner, text)).toEqual(
          read(new WikitextScanner(titles, String, { smallestBlock: 1 << 30 }), text),
        );
      }
    }),
    { numRuns: 150 },
  );
});

it('decodes only the lines that changed since the revision before', () => {
  const decoded = [];
  const scanner = new WikitextScanner(titles, (bytes) => {
    decoded.push(String(bytes));
    return String(bytes);
  });
  const lines = Array.from({ length: 50 }, (_, i) => `${`word${i} `.repeat(60)}[[Page ${i}]]\n`);
  read(scanner, lines.join(''));
  decoded.length = 0;
  lines[20] = `new ${lines[20]}`;
  expect(read(scanner, lines.join('')).links).toHaveLength(50);
  expect(decoded).toEqual([lines[20]]);
});

// Work that grew with the square of a megabyte would not end within the suite's timeout.
it.each([
  '[',
  '[[/',
  '#',
  '[[a|',
  '{{',
  '{{a\n',
  '{{Infobox|',
  '<nowiki>',
  '<pre ',
  '<!-- -->',
  '|a="',
  'style="',
  '[[!]]\n',
  ' ',
  'a',
])('gets through a megabyte of %j', (junk) => {
  const text = `[[First]] ${junk.repeat(1e6 / junk.length)}\n[[Last]]`;
  expect(targetsOf(text).filter((target) => target !== '!')).toEqual(['First', 'Last']);
});
