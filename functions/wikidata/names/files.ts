import { files } from '../../../shared/engine/api/sources/files.ts';
import type { Source, Target } from '../../../shared/engine/api/stage.ts';
import { cellTable, type TableWriter } from '../../../shared/engine/api/table.ts';
import {
  filesWithNames,
  NAMES_FOLDER,
  type NamesHeader,
  readNames,
  readNamesHeader,
} from '../../../shared/names/files.ts';
import type { Name } from '../../../shared/names/languages.ts';

interface Chosen {
  language: string[];
}

interface NameRows {
  each(visit: (name: Name) => void): Promise<void>;
}

const allFiles = files<NamesHeader, NameRows, Chosen>({
  option: 'names',
  describe: readNamesHeader,
  read: (window, header, run) => ({
    each: (visit) => run.follow(readNames(window, header, run.options.language, run, visit)),
  }),
});

/** The names in the files of `--names`, which are cut like any input, so that one may be a whole dump. */
export const nameFiles: Source<NameRows, Chosen> = {
  ...allFiles,
  plan: (run) => allFiles.plan({ ...run, files: (option) => filesWithNames(run.files(option)) }),
};

const columns = ['id', 'name', 'language'].map((name) => ({ name, type: 'string' }) as const);

/** `names/`, in CSV whatever `--format` says, so that `--names` reads it as it reads any other file. */
export const namesTable: Target<TableWriter> = {
  open: (run) =>
    cellTable(NAMES_FOLDER, columns).open({ ...run, options: { ...run.options, format: 'csv' } }),
};
