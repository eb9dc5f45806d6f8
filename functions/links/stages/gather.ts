import { hashString } from '../../../shared/base/random.ts';
import { exchange } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { layout } from '../../../shared/formats/rows.ts';
import { distinctPieces, newSentences } from '../changes.ts';
import { historiesOf, revisionRuns } from '../histories.ts';
import { options } from '../options.ts';
import { wordsIn } from '../revision-run.ts';

/** By a random draw, finely at its low end, so that the lowest rows are a sample of any wanted size. */
export const sentences = exchange('sentences', layout.row({ draw: layout.number, text: layout.string }), {
  range: ({ draw }) => 8 * Math.log2(draw + 1),
});
const words = exchange('words', layout.string, { key: (word) => word, combine: (word) => word });
export const wordHashes = exchange('word-hashes', layout.number);

/** 53 bits, so that millions of words take 8 bytes each and no two are likely to be mistaken for each other. */
export const hashOfWord = (word: string): number =>
  hashString(word, 1) * 2 ** 21 + (hashString(word, 2) >>> 11);

/** Gathers what the word vectors are made from: text to train on, or with `--vectors` the words that occur. */
export const gather = stage(
  'gather',
  { options, from: revisionRuns, to: { sentences, words }, when: (run) => !run.options.linksOnly },
  async (input, out, run) =>
    run.each(historiesOf(await input.pages(), run), ({ title, versions }) => {
      if (run.options.vectors) {
        for (const piece of distinctPieces(versions)) for (const word of wordsIn(piece)) out.words.add(word);
        return;
      }
      const seed = hashString(title, run.options.seed);
      for (const sentence of newSentences(versions)) {
        const text = sentence.join(' ');
        out.sentences.add({ draw: hashString(text, seed), text });
      }
    }),
);

/** Lists each word once, so that one task can hold them all. */
export const vocabulary = stage(
  'vocabulary',
  { options, from: words, to: wordHashes, when: (run) => Boolean(run.options.vectors) },
  (rows, out) => rows.each((word) => out.add(hashOfWord(word))),
);
