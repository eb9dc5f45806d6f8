import * as w from 'winnower';

const options = w.z.object({ shortest: w.z.int().min(1).default(1).describe('fewest letters of a word') });
const tally = w.layout.row({ word: w.layout.string, count: w.layout.number });
const tallies = w.exchange('tallies', tally, {
  key: ({ word }) => word,
  combine: (a, b) => ({ word: a.word, count: a.count + b.count }),
});
const counts = w.table('words', { word: 'string', count: 'int' });
const commonest = (all: { word: string; count: number }[]) =>
  all.sort((a, b) => b.count - a.count || (a.word < b.word ? -1 : 1)).slice(0, 10);

const split = w.stage('split', { options, from: w.lines(), to: tallies }, (lines, out, run) =>
  lines.each((line) => {
    const words = line.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? [];
    for (const word of words) if (word.length >= run.options.shortest) out.add({ word, count: 1 });
  }),
);
const count = w.stage('count', { from: tallies, to: counts }, async (input, out, run) => {
  const all = await input.all();
  await run.each(all, out.add);
  return { words: all.reduce((sum, { count }) => sum + count, 0), top: commonest(all) };
});
const report = w.reportStage(async (run) => {
  const parts = await run.receipts(count);
  const top = commonest(parts.flatMap((part) => part.top)).map(({ word, count }) => [word, count]);
  const page = w.html`<!doctype html><meta charset="utf-8"><title>The commonest words</title>
    <ol>${top.map(([word, times]) => w.html`<li>${word}: ${times}</li>`)}</ol>`;
  const words = parts.reduce((sum, part) => sum + part.words, 0);
  return { counts: { words }, metrics: { top }, page: () => page.markup };
});

export const words = w.defineJob({
  name: 'words',
  summary: 'Count the words of text files',
  url: import.meta.url,
  formatVersion: 1,
  options,
  stages: [split, count, report],
});
