import { describe, expect, it } from 'vitest';
import { addRevision, apiFor } from '../../cli/revision-arguments.ts';

const parsed = (texts) => texts.reduce((earlier, text) => addRevision(text, earlier), []);
const asked = (texts, flags = {}) => apiFor(parsed(texts), flags, 'wikidatawiki').href;
const GERMAN = 'https://de.wikipedia.org/w/index.php?diff=12&oldid=11';

describe('the revisions that score is given', () => {
  it('are read from ids and from the addresses of diffs', () => {
    const texts = ['7', GERMAN, 'Special:Diff/3/4', 'index.php?diff=prev&oldid=9'];
    expect(parsed(texts).map(({ id }) => id)).toEqual([7, 12, 4, 9]);
    expect(() => parsed(['index.php?diff=next&oldid=9'])).toThrow('Expected the id of a revision');
  });

  it('are looked up on the wiki that their address names', () => {
    expect(asked(['7'])).toBe('https://www.wikidata.org/w/api.php');
    expect(asked(['7', GERMAN, 'https://de.m.wikipedia.org/wiki/Special:MobileDiff/5'])).toBe(
      'https://de.wikipedia.org/w/api.php',
    );
    expect(asked([GERMAN], { api: new URL('http://127.0.0.1/api.php') })).toBe('http://127.0.0.1/api.php');
  });

  it('are refused if they are of another wiki than the one that would be asked', () => {
    expect(() => asked([GERMAN], { wiki: 'frwiki' })).toThrow('of de.wikipedia.org, not of fr.wikipedia.org');
    expect(() => asked([GERMAN, 'https://m.wikidata.org/wiki/Special:Diff/5'])).toThrow(
      'of www.wikidata.org',
    );
    expect(() => asked(['https://wiki.example.org/index.php?diff=5'])).toThrow('with --api');
  });
});
