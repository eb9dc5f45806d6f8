// What the jobs know of a patrol desk's folder.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const DESK_DATABASE = 'desk.sqlite';

export const isDeskFolder = (path: string): boolean => existsSync(join(path, DESK_DATABASE));

/** Where `winnower patrol --export` puts a desk's edits and labels, as ordinary inputs. */
export const TRAINING_FILES = {
  /** A history dump, for `wikidata`. */
  dump: 'training/edits.xml.gz',
  /** Labelled JSON lines, for `edits`. */
  lines: 'training/edits.jsonl.gz',
  truth: 'training/reverts.csv',
  reviewed: 'training/verdicts.csv',
  compare: 'training/scores.csv',
};
