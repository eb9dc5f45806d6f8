import { InputError } from '../../../shared/base/errors.ts';
import type { Partition } from '../../../shared/codecs/codec.ts';
import { readHead } from '../../../shared/codecs/window.ts';
import type { TaskRun } from '../../../shared/engine/api/job.ts';
import { readLines } from '../../../shared/formats/lines.ts';
import { loadCsv } from '../../../shared/formats/tables/csv-reader.ts';

/** What an account may do, as bits. */
export const Right = { privileged: 1, bot: 2, propertyCreator: 4, translationAdmin: 8 } as const;

const RIGHTS_OF_GROUP = new Map<string, number>([
  ...[
    'sysop',
    'bureaucrat',
    'checkuser',
    'oversight',
    'suppress',
    'steward',
    'rollbacker',
    'wikidata-staff',
  ].map((group) => [group, Right.privileged] as const),
  ['bot', Right.bot],
  ['propertycreator', Right.propertyCreator],
  ['translationadmin', Right.translationAdmin],
]);

export type Membership = [userId: number, rights: number];

const LOOKS_LIKE_SQL = /^\s*(?:--|\/\*|INSERT INTO|CREATE TABLE|DROP TABLE)/i;
const STATEMENT = /^(?:INSERT INTO|CREATE TABLE) `?(\w+)/i;
const TUPLE = /\(\s*(\d+)\s*,\s*(?:_binary\s*)?'([^']*)'[^()]*\)/g;

const membership = (userId: number, group: string): Membership => [
  userId,
  RIGHTS_OF_GROUP.get(group.toLowerCase()) ?? 0,
];

async function readSql(partition: Partition, run: TaskRun): Promise<Membership[]> {
  const window = run.open(partition);
  const found: Membership[] = [];
  let table: string | undefined;
  let unfinished: InputError | undefined;
  const onLine = (start: number, end: number): void => {
    const line = window.bytes.toString('utf8', start, end).trim();
    table = STATEMENT.exec(line)?.[1] ?? table;
    if (table !== 'user_groups' || !(unfinished || /^INSERT/i.test(line))) return;
    for (const [, id, group] of line.matchAll(TUPLE)) found.push(membership(Number(id), group));
    unfinished = line.endsWith(';')
      ? undefined
      : window.error(start, 'an INSERT is cut short. Fetch the file again.');
  };
  for await (const _ of readLines(window, onLine));
  if (unfinished) run.skip(unfinished);
  if (found.length === 0 && table !== 'user_groups') {
    throw new InputError(`${window.file} is SQL with no table user_groups, which --users needs.`, {
      file: window.file,
    });
  }
  return found;
}

/** The memberships that matter to a feature. Wikidata has a few thousand, so they are kept whole. */
export async function readUserGroups(partition: Partition, run: TaskRun): Promise<Membership[]> {
  const schema = {
    columns: {
      user_id: { aliases: ['ug_user', 'user', 'id'] },
      group: { aliases: ['ug_group', 'user_group'] },
    },
    isData: (cells: string[]) => /^\d+$/.test(cells[0]),
  };
  const all = LOOKS_LIKE_SQL.test((await readHead(partition.file, 256)).toString())
    ? await readSql(partition, run)
    : await loadCsv(partition.file, schema, run, (row, { columns }) =>
        membership(row.wholeNumber(columns.user_id), row.text(columns.group)),
      );
  const known = all.filter(([, rights]) => rights !== 0);
  if (known.length === 0)
    run.warn(`${partition.file.location} names no member of a group such as sysop or bot.`);
  return known;
}

export function rightsByUser(memberships: Membership[]): Map<number, number> {
  const rights = new Map<number, number>();
  for (const [userId, more] of memberships) rights.set(userId, (rights.get(userId) ?? 0) | more);
  return rights;
}
