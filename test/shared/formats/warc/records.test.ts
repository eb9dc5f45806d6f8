import { describe, expect, it } from 'vitest';
import { ByteWindow, wholeFile } from '../../../../shared/codecs/window.ts';
import { MAX_BLOCK_BYTES, readWarc } from '../../../../shared/formats/warc/records.ts';
import { dataFile, describeWithData, fileInfo, scratchFile } from '../../../support/files.ts';
import { warcRecord } from '../../../support/warc.ts';

async function read(path) {
  const [records, faults] = [[], []];
  const window = new ByteWindow(await wholeFile(fileInfo(path)));
  for await (const record of readWarc(window, (error) => faults.push(error.message))) {
    if (record.damage) faults.push(record.damage.message);
    records.push({ ...record, text: record.block.toString('latin1', 0, 100) });
  }
  await window.close();
  return { records, faults };
}

const readParts = (...parts) =>
  read(scratchFile('a.warc', Buffer.concat(parts.map((part) => Buffer.from(part)))));
const soundTexts = ({ records }) => records.filter(({ damage }) => !damage).map(({ text }) => text);

const WARCIO = {
  'example-iana.org-chunked.warc': 'warcinfo response request',
  'example-resource.warc.gz': 'warcinfo warcinfo resource',
  'example-space-in-target-uri.warc.gz': 'warcinfo resource',
  'example-trunc.warc': 'warcinfo warcinfo response request',
  'example-wget-bad-target-uri.warc.gz': 'warcinfo request response metadata resource resource',
  'example.warc': 'warcinfo warcinfo response request revisit request',
  'example.warc.gz': 'warcinfo warcinfo response request revisit request',
  'post-test.warc.gz': 'response request response request response request',
  'whirlwind.warc.gz': 'warcinfo request response metadata',
};

describeWithData('the sample WARC files', () => {
  it.each(Object.entries(WARCIO))('%s has the records that warcio finds', async (name, types) => {
    const { records, faults } = await read(dataFile(`products/warc/${name}`));
    expect(records.map(({ type }) => type).join(' ')).toBe(types);
    expect(faults).toHaveLength(0);
  });

  it("takes wget's angle brackets off a target", async () => {
    const { records } = await read(dataFile('products/warc/example-wget-bad-target-uri.warc.gz'));
    expect(records[1].target).toBe('http://example.com/');
  });
});

describe('the WARC reader', () => {
  it('reads bare line feeds, folded fields, any letter case and a missing last line end', async () => {
    const { records, faults } = await readParts(
      '\r\nWARC/1.0\nwarc-type: Resource\nX-Note: one\n two\ncontent-length: 2\n\nab\n\n',
      'WARC/1.0\r\nContent-Length: 1\r\n\r\nc',
    );
    expect(faults).toEqual([]);
    expect(records.map(({ type, text }) => [type, text])).toEqual([
      ['resource', 'ab'],
      ['', 'c'],
    ]);
    expect(records[0].fields.get('x-note')).toBe('one two');
  });

  it.each([
    [
      'a length that is far too small',
      warcRecord('wrong'.repeat(300), { 'Content-Length': 2 }),
      /does not end after the 2 bytes/,
    ],
    [
      'a length that is too great',
      warcRecord('wrong', { 'Content-Length': 40 }),
      /does not end after the 40/,
    ],
    [
      'a length past the end',
      warcRecord('wrong', { 'Content-Length': 9999 }),
      /file ends inside this record/,
    ],
    ['no length', warcRecord('wrong', { 'Content-Length': undefined }), /Content-Length is "", not a number/],
    ['a header that breaks off', 'WARC/1.0\r\nWARC-Type: resp', /header breaks off/],
    ['stray bytes', 'stray', /should start here, not "stray/],
  ])('names the place of %s, and finds the next record', async (_, damaged, cause) => {
    const first = warcRecord('one');
    const found = await readParts(first, damaged, warcRecord('two'));
    expect(soundTexts(found)).toEqual(['one', 'two']);
    expect(found.faults).toEqual([expect.stringMatching(cause)]);
    expect(found.faults[0]).toContain(`a.warc, byte ${first.length}: `);
  });

  it.each([1, 7, 1024])('reads records to their end whose length is %d bytes short', async (lack) => {
    const block = `${'x'.repeat(1500)}</html>`;
    const short = warcRecord(block, { 'Content-Length': block.length - lack });
    const { records, faults } = await readParts(short, short);
    expect(faults).toEqual([]);
    expect(records.map((record) => [record.block.length, record.extended])).toEqual(
      Array(2).fill([1507, true]),
    );
  });

  it('passes over a block that is larger than any window', async () => {
    const found = await readParts(warcRecord(Buffer.alloc(2 * MAX_BLOCK_BYTES + 1, 'x')), warcRecord('two'));
    expect(found.records.map(({ oversized }) => oversized)).toEqual([true, false]);
    expect(soundTexts(found)).toEqual(['x'.repeat(100), 'two']);
  });
});
