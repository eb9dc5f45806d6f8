import { InputError } from '../../../shared/base/errors.ts';
import { countOf, excerpt } from '../../../shared/base/wording.ts';
import { smallValues } from '../../../shared/engine/api/small-values.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import type { CsvSchema } from '../../../shared/formats/tables/csv-header.ts';
import { loadCsv } from '../../../shared/formats/tables/csv-reader.ts';
import { buildDirectory, type Entry } from '../companies/directory.ts';
import { addressOf } from '../companies/sites.ts';

/** The names under which a spreadsheet may hold a company's id. */
export const ID_COLUMNS = ['company_id', 'id', 'company_code', 'registry_code', 'reg_code', 'code'];
const URL_COLUMNS = ['website', 'web', 'domain', 'site', 'homepage', 'www', 'company_url', 'web_address'];

const isAddress = (text: string): boolean => /\.\p{L}|:\/\//u.test(text) && addressOf(text) !== undefined;

const SCHEMA: CsvSchema<'id' | 'url'> = {
  columns: { id: { aliases: [...ID_COLUMNS, 'company', 'name'] }, url: { aliases: URL_COLUMNS } },
  isData: ([, url]) => isAddress(url),
};

/** The entries of the `Directory`, if there is one. */
export const owners = smallValues<[address: string, company: string][]>('owners');

/** Reads `--companies` once, so that a fault in it is told before any crawl is read. */
export const listCompanies = stage(
  'companies',
  { to: owners, when: (run) => run.files('companies').length > 0 },
  async (_input, out, run) => {
    const lists: (Entry | undefined)[][] = [];
    for (const file of run.files('companies')) {
      const list = await loadCsv(file, SCHEMA, run, (row, { columns }) => {
        const [company, url] = [row.text(columns.id), row.text(columns.url)];
        if (company === '') throw row.error(`the row of ${excerpt(url)} has no company id.`);
        const address = isAddress(url) ? addressOf(url) : undefined;
        if (url !== '' && !address) throw row.error(`${excerpt(url)} is not a web address.`);
        return address && { company, address };
      });
      if (!list.some(Boolean)) {
        throw new InputError(`${file.location} lists no company with a URL.`, { file: file.location });
      }
      lists.push(list);
    }
    const entries = lists.flat().filter((entry) => entry !== undefined);
    const blank = lists.flat().length - entries.length;
    if (blank > 0) run.warn(`--companies has ${countOf(blank, 'row')} with no URL.`);

    const clashes: string[] = [];
    const directory = buildDirectory(entries, (address) => clashes.push(address));
    if (clashes.length > 0) {
      const again = `${countOf(clashes.length, 'address', 'addresses')}, such as ${excerpt(clashes[0])}`;
      run.warn(`--companies gives a second company for ${again}. The first one listed counts.`);
    }
    out.add([...directory]);
    return { companies: new Set(directory.values()).size };
  },
);
