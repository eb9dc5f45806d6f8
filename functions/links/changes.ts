import { hashString } from '../../shared/base/random.ts';
import type { Version } from './histories.ts';
import { type Piece, wordsIn } from './revision-run.ts';

/** Text is new to a page if this many words never stood there in a row. A changed word so brings its neighbours. */
const PHRASE_WORDS = 5;
const LONGEST_SENTENCE = 200;

/** The distinct pieces of a history, in the order of their first use. */
export function distinctPieces(versions: Version[]): Set<Piece> {
  const pieces = new Set<Piece>();
  for (const version of versions) for (const piece of version.pieces) pieces.add(piece);
  return pieces;
}

/** What each revision added to a page's infobox and contexts, as sentences to train on. */
export function newSentences(versions: Version[]): string[][] {
  const sentences: string[][] = [];
  const seen = new Set<number>();
  /** The hash of the words that end the last sentence, less the first of its last phrase. */
  let tail: number | undefined;

  for (const piece of distinctPieces(versions)) {
    const words = wordsIn(piece);
    const hashes = words.map((word) => hashString(word) | 0);
    for (let i = 0; i < piece.bounds.length; i += 2) {
      const end = piece.bounds[i + 1];
      const length = Math.min(PHRASE_WORDS, end - piece.bounds[i]);
      for (let at = piece.bounds[i]; length > 0 && at + length <= end; at++) {
        const phrase = hashOf(hashes, at, at + length);
        if (seen.has(phrase)) continue;
        seen.add(phrase);
        const last = sentences[sentences.length - 1];
        const continues = tail === hashOf(hashes, at, at + length - 1) && length === PHRASE_WORDS;
        if (continues && last.length < LONGEST_SENTENCE) last.push(words[at + length - 1]);
        else sentences.push(words.slice(at, at + length));
        tail = hashOf(hashes, at + 1, at + length);
      }
    }
  }
  return sentences;
}

function hashOf(hashes: number[], start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash, 0x01000193) ^ hashes[at];
  return hash;
}
