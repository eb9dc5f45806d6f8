import { expect, it } from 'vitest';
import { contentTypeOf, parseComment } from '../../../../shared/formats/wikibase/comment.ts';
import { languageOf } from '../../../../shared/formats/wikibase/languages.ts';

it.each([
  [
    '/* wbsetlabel-set:1|es */ universo namekusei',
    'text',
    { action: 'wbsetlabel', subaction: 'set', locale: 'es', tail: 'universo namekusei' },
  ],
  ['/* wbsetdescription-set:1|pt-br */a */ b', 'text', { locale: 'pt-br', tail: 'a */ b' }],
  [
    '/* wbsetsitelink-add:1|zh_min_nanwiki */ X',
    'sitelink',
    { site: 'zh_min_nanwiki', locale: 'zh-min-nan' },
  ],
  ['/* wbsetsitelink-add:1|commonswiki */ X', 'sitelink', { site: 'commonswiki', locale: null }],
  [
    '/* wbsetclaim-create:2||1 */ [[Property:P27]]: [[Q97]]',
    'statement',
    { property: 'P27', itemValue: 'Q97', literalValue: null },
  ],
  [
    '/* wbcreateclaim-create:2| */ [[Property:P31]], [[Q16521]]',
    'statement',
    { property: 'P31', itemValue: 'Q16521' },
  ],
  [
    '/* wbsetclaimvalue:1| */ [[Property:P373]]: some text',
    'statement',
    { subaction: null, itemValue: null, literalValue: 'some text' },
  ],
  [
    '/* wbeditentity-update-languages-short:0||en */',
    'text',
    { subaction: 'update-languages-short', locale: 'en', tail: '' },
  ],
  ['/* wbeditentity-update-languages-short:0||zh, en */', 'text', { locale: null }],
  ['/* undo:0||1123969147|de */ rvv', 'other', { action: 'undo', locale: null, tail: 'rvv' }],
  ["/* What's the plan? */ reply", 'other', { action: null, tail: 'reply' }],
  ['Import', 'other', { action: null, tail: 'Import' }],
  [null, 'other', { action: null, tail: '' }],
])('reads %j', (text, type, parts) => {
  expect(parseComment(text)).toMatchObject(parts);
  expect(contentTypeOf(parseComment(text))).toBe(type);
});

it.each([
  ['pt-br', 'pt', 'Latn'],
  ['ru', 'ru', 'Cyrl'],
  ['sr-el', 'sr', 'Latn'],
  ['kk-arab', 'kk', 'Arab'],
  ['simple', 'en', 'Latn'],
  ['qqq', 'qqq', null],
])('knows the language and script of %s', (locale, code, script) => {
  expect(languageOf(locale)).toMatchObject({ code, script });
});

it('finds the letters that are foreign to a language', () => {
  expect('東京タワー is 333 m'.match(languageOf('ja').foreignLetter)).toEqual(['i', 's', 'm']);
});
