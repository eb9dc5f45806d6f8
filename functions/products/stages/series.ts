import { InputError, UsageError } from '../../../shared/base/errors.ts';
import { countOf, excerpt, formatCount } from '../../../shared/base/wording.ts';
import { wholeFile } from '../../../shared/codecs/window.ts';
import type { RowWriter } from '../../../shared/engine/api/exchange.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { type StageRun, stage } from '../../../shared/engine/api/stage.ts';
import { type CsvSchema, readCsvHeader } from '../../../shared/formats/tables/csv-header.ts';
import { readCsv } from '../../../shared/formats/tables/csv-reader.ts';
import type { CsvRow } from '../../../shared/formats/tables/csv-row.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { columnsOfWords, valueIn } from '../series/cells.ts';
import { isNumbered, lookalikesAmong, metricNamed, slotsOfColumns } from '../series/columns.ts';
import { withIsoDates } from '../series/dates.ts';
import { listed, type Observation, type Slot } from '../series/observations.ts';
import { MAX_SNAPSHOTS } from '../snapshots.ts';
import { ID_COLUMNS } from './companies.ts';

const SCHEMA: CsvSchema<'company' | 'snapshot'> = {
  columns: { company: { aliases: ID_COLUMNS, optional: true }, snapshot: { optional: true } },
};

/** Each gives about 470 columns. */
const MAX_METRICS = 32;

/** Gathers the files of `--series`, joined by company. */
class SeriesReader {
  private readonly slots: Slot[] = [];
  /** Each company's place in the input, and the first slots of the rows that it has had. */
  private readonly companies = new Map<string, { place: number; filled: Set<number> }>();
  /** The first slot of each set of columns, so that files with the same columns hold further rows. */
  private readonly firstSlots = new Map<string, number>();
  private readonly taken = new Set<string>();
  private readonly metrics = new Set<string>();
  private readonly snapshots = new Set<string>();

  constructor(
    private readonly run: StageRun,
    private readonly out: RowWriter<Observation & { place: number }>,
  ) {}

  async read(file: FileInfo): Promise<void> {
    const header = await readCsvHeader(file, SCHEMA);
    const { names, columns } = header;
    const id = Math.max(0, columns.company);
    const isLong = columns.snapshot >= 0;
    const others = [...names.keys()].filter((column) => column !== id && column !== columns.snapshot);
    const worded = isLong ? await columnsOfWords(file, header, others) : undefined;
    const read = others.filter((column) =>
      worded ? names[column] !== '' && !worded.has(column) : isNumbered(names[column]),
    );
    if (read.length === 0 || id === columns.snapshot || (columns.company < 0 && /\d$/.test(names[0]))) {
      const found = excerpt(names.join(header.separator), 60);
      const cause = `starts with ${found}, not with a header such as ID,degree01,degree02.`;
      throw new InputError(`${file.location} ${cause}`, { file: file.location, offset: 0 });
    }
    const unread = others.filter((column) => !read.includes(column) && names[column] !== '');
    if (unread.length > 0) {
      const which = `${countOf(unread.length, 'column')} with no ${isLong ? 'numbers' : "snapshot's number"}, such as ${excerpt(names[unread[0]])}`;
      this.run.warn(`${file.location} has ${which}. They were left out.`);
    }

    const readNames = read.map((column) => names[column]);
    const slotsAt = (snapshot: string): Slot[] =>
      isLong
        ? readNames.map((name) => ({ metric: metricNamed(name), snapshot }))
        : this.wideSlots(file, readNames);
    const columnsKey = readNames.map(metricNamed).join();
    const slotOf = (snapshot: string): number => {
      const key = `${columnsKey} ${snapshot}`;
      const slot = this.firstSlots.get(key) ?? this.addSlots(file, slotsAt(snapshot));
      this.firstSlots.set(key, slot);
      return slot;
    };
    if (!isLong) slotOf('');

    const onRow = (row: CsvRow): void => {
      const [company, snapshot] = [row.text(id), row.text(columns.snapshot)];
      if (company === '' || (isLong && snapshot === '')) {
        throw row.error(`this row has no ${company === '' ? 'company id' : 'snapshot'}.`);
      }
      const values = read.map((column) => valueIn(row, column, header));
      this.add(row, company, slotOf(snapshot), values);
    };
    await this.run.follow(readCsv(this.run.open(await wholeFile(file)), header, this.run, onRow));
  }

  /** With the snapshots named so that they sort by time. */
  finish(): Slot[] {
    const names = [...this.snapshots];
    const dates = withIsoDates(names);
    const again = names.find((_, i) => dates.indexOf(dates[i]) < i);
    if (again) throw new UsageError(`--series writes the snapshot ${excerpt(again)} in two ways. Use one.`);
    const word = dates.length > 1 && dates.find((date) => !/\d/.test(date));
    if (word)
      this.run.warn(
        `Snapshots such as ${excerpt(word)} have no number or date, and were put in alphabetical order.`,
      );
    return this.slots.map(({ metric, snapshot }) => ({ metric, snapshot: dates[names.indexOf(snapshot)] }));
  }

  private wideSlots({ location }: FileInfo, names: string[]): Slot[] {
    const slots = slotsOfColumns(names);
    const pair = lookalikesAmong(slots)?.map((metric) => excerpt(metric));
    if (pair) {
      this.run.warn(
        `${location} was read as having the metrics ${pair.join(' and ')}. If they are one, end each ` +
          "column's name in one number or in a date, as in degree_2024_01.",
      );
    }
    return slots;
  }

  private addSlots(file: FileInfo, slots: Slot[]): number {
    for (const { metric, snapshot } of slots) {
      if (this.taken.has(`${metric} ${snapshot}`)) {
        throw new UsageError(
          `${file.location} repeats ${excerpt(metric)} of snapshot ${excerpt(snapshot)}. Remove one column.`,
        );
      }
      this.taken.add(`${metric} ${snapshot}`);
      if (this.metrics.add(metric).size > MAX_METRICS || this.snapshots.add(snapshot).size > MAX_SNAPSHOTS) {
        const limits = `${MAX_METRICS} metrics and ${formatCount(MAX_SNAPSHOTS)} snapshots`;
        throw new UsageError(`${file.location} goes past the limits of ${limits}.`);
      }
    }
    return this.slots.push(...slots) - slots.length;
  }

  private add(row: CsvRow, company: string, slot: number, values: number[]): void {
    const known = this.companies.get(company) ?? { place: this.companies.size, filled: new Set() };
    if (known.filled.has(slot)) throw row.error(`${excerpt(company)} has had this row before. Remove one.`);
    this.companies.set(company, known);
    known.filled.add(slot);
    if (values.every(Number.isNaN))
      this.run.warn('--series has rows with no value at all, which were read as gaps.');
    this.out.add({ company, place: known.place, slot, values });
  }
}

function isAsked(run: Run): boolean {
  const asked = run.files('series').length > 0;
  if (asked && (run.inputs.length > 0 || run.files('companies').length > 0)) {
    throw new UsageError('--series starts from metrics, so it goes with neither a crawl nor --companies.');
  }
  return asked;
}

/** Reads `--series`: a row for each company with a column for each metric and snapshot, or a table like `metrics/`. */
export const readSeries = stage('series', { to: listed, when: isAsked }, async (_input, out, run) => {
  const reader = new SeriesReader(run, out);
  for (const file of run.files('series')) await reader.read(file);
  return { slots: reader.finish() };
});
