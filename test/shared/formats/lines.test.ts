import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ByteWindow, wholeFile } from '../../../shared/codecs/window.ts';
import { cut } from '../../../shared/engine/schedule/partitions.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { fileInfo, scratchFile } from '../../support/files.ts';

async function linesOf(text, size) {
  const lines = [];
  for (const partition of cut(await wholeFile(fileInfo(scratchFile('in.txt', text))), size)) {
    const window = new ByteWindow(partition);
    for await (const _ of readLines(window, (start, end) =>
      lines.push(window.bytes.toString('utf8', start, end)),
    ));
    await window.close();
  }
  return lines;
}

it('gives the same lines with LF, CRLF and CR, wherever the file is cut', async () => {
  const texts = fc.string({ unit: fc.constantFrom(...'ab\r\n'), maxLength: 30, size: 'max' });
  await fc.assert(
    fc.asyncProperty(texts, fc.integer({ min: 1, max: 31 }), async (text, size) => {
      const expected = text.split(/\r\n|\r|\n/);
      if (expected.at(-1) === '') expected.pop();
      expect(await linesOf(text, size)).toEqual(expected);
    }),
  );
});

it('takes a CRLF that two reads share as one line end', async () => {
  const long = 'x'.repeat((1 << 20) - 1);
  expect((await linesOf(`${long}\r\nb`, 1e7)).map((line) => line.length)).toEqual([long.length, 1]);
});
