// Rolling back, undoing and patrolling. Nothing calls these but a request from the page.
import * as z from 'zod';
import { countOf } from '../shared/base/wording.ts';
import { type ActionApi, IDS_PER_CALL, Refusal } from '../shared/live/action-api.ts';
import type { Account } from './account.ts';
import type { Action } from './protocol.ts';
import type { EditRow } from './store/edits.ts';

/** The wiki is as it was, and the message says why. */
export class Declined extends Error {
  constructor(cause: string) {
    super(`${cause} Nothing was changed.`);
  }
}

const MOVED_ON = 'The page has been edited since.';
const NO_RIGHT = 'Your account, or the grants of its bot password or token, do not allow this.';
const MEANINGS: Record<string, string> = {
  alreadyrolled: MOVED_ON,
  editconflict: MOVED_ON,
  undofailure: 'Later edits changed the same place, so this cannot be undone. Mend the page by hand.',
  onlyauthor: 'Nobody else has edited this page, so there is nothing to go back to. It may need deleting.',
  missingtitle: 'The page has been deleted.',
  nosuchpageid: 'The page has been deleted.',
  nosuchrevid: 'The revision has been hidden or deleted.',
  notpatrollable: 'The edit is too old to be patrolled.',
  patroldisabled: 'This wiki does not patrol single edits.',
  permissiondenied: NO_RIGHT,
};

const lookUp = z.object({
  query: z.object({
    tokens: z.record(z.string(), z.string()),
    pages: z
      .array(
        z.object({
          pageid: z.int(),
          title: z.string(),
          lastrevid: z.int(),
          revisions: z.array(
            z.object({
              revid: z.int(),
              parentid: z.int(),
              user: z.string().optional(),
              sha1hidden: z.boolean().optional(),
            }),
          ),
        }),
      )
      .default([]),
  }),
});
const rolledBack = z.object({ rollback: z.object({ last_revid: z.int() }) });
const saved = z.object({ edit: z.object({ result: z.string(), nochange: z.boolean().optional() }) });
const patrolled = z.object({ patrol: z.object({}) });

/** The edits as the wiki has them now. */
interface Target {
  pageid: string;
  latest: number;
  last: number;
  editor: string;
  /** The revision before the first of them, or 0. */
  before: number;
  token: string;
}

async function targetOf(api: ActionApi, account: Account, action: Action, edits: EditRow[]): Promise<Target> {
  const type = action === 'undo' ? 'csrf' : action;
  const ends = [edits[0].id, edits[edits.length - 1].id];
  const parameters = {
    action: 'query',
    prop: 'info|revisions',
    revids: [...new Set([...ends, ...edits.map(({ id }) => id)])].slice(0, IDS_PER_CALL).join('|'),
    rvprop: 'ids|user|sha1',
    meta: 'tokens',
    type,
    assert: 'user',
  };
  const { query } = await api.readNow(parameters, lookUp).catch(async (error) => {
    if (!(error instanceof Refusal && error.code === 'assertuserfailed')) throw error;
    await account.renew();
    return api.readNow(parameters, lookUp);
  });
  const [page] = query.pages;
  const [first, last] = ends.map((id) => page?.revisions.find(({ revid }) => revid === id));
  if (!first || !last?.user || last.sha1hidden)
    throw new Declined('The edit has been hidden, or its page deleted.');
  // A page can be moved and an editor renamed. If both differ, the id is of another wiki, as a run's may be.
  if (page.title !== edits[0].title && last.user !== edits[0].editor)
    throw new Declined(
      `On ${api.url.host}, revision ${last.revid} is another edit, of ${page.title}. Check --wiki and --api.`,
    );
  const among = new Set([first.parentid, ...edits.map(({ id }) => id)]);
  if (action !== 'patrol' && page.revisions.some(({ parentid }) => !among.has(parentid)))
    throw new Declined(
      'Between these edits lies one that is not shown here, which would go too. Use the history of the page.',
    );
  const token = query.tokens[`${type}token`];
  return {
    pageid: String(page.pageid),
    latest: page.lastrevid,
    last: last.revid,
    editor: last.user,
    before: first.parentid,
    token,
  };
}

async function rollBack(
  api: ActionApi,
  { pageid, latest, last, editor, before, token }: Target,
  count: string,
): Promise<string> {
  if (latest !== last) throw new Declined(MOVED_ON);
  const { rollback } = await api.write(
    { action: 'rollback', pageid, user: editor, assert: 'user', token },
    rolledBack,
  );
  return `Rolled back ${count} by ${editor}${rollback.last_revid === before ? '' : ', and theirs just before'}.`;
}

async function undo(
  api: ActionApi,
  { pageid, latest, last, editor, before, token }: Target,
  count: string,
): Promise<string> {
  if (before === 0) throw new Declined('This made the page, which only deleting takes back.');
  const range = { undo: String(last), undoafter: String(before), baserevid: String(latest) };
  // The wiki words the summary of a single undo itself, in its own language.
  const summary: Record<string, string> = count.startsWith('1 ')
    ? {}
    : { summary: `Undid ${count} by [[Special:Contributions/${editor}|${editor}]]` };
  const { edit } = await api.write(
    { action: 'edit', pageid, ...range, ...summary, nocreate: '1', assert: 'user', token },
    saved,
  );
  if (edit.result !== 'Success')
    throw new Declined('The wiki asks for a captcha, or a filter stopped the undo.');
  if (edit.nochange) throw new Declined('Someone has taken this back already.');
  return `Undid ${count} by ${editor}.`;
}

async function patrol(
  api: ActionApi,
  { token }: Target,
  edits: EditRow[],
  onPatrolled: (id: number) => void,
): Promise<string> {
  const open = edits.filter((edit) => !edit.patrolled);
  for (const [done, { id }] of open.entries()) {
    try {
      await api.write({ action: 'patrol', revid: String(id), assert: 'user', token }, patrolled);
    } catch (error) {
      if (done === 0 || !(error instanceof Error)) throw error;
      return `Marked ${done} of ${open.length} edits as patrolled. Then: ${error.message}`;
    }
    onPatrolled(id);
  }
  return open.length > 0
    ? `Marked ${countOf(open.length, 'edit')} as patrolled.`
    : 'This was patrolled already.';
}

export interface Deed {
  action: Action;
  /** Of one session, oldest first. */
  edits: EditRow[];
  /** The page's latest revision as the user saw it. */
  latest: number;
}

/** Carries a deed out on the wiki, and says what was done. Throws `Declined` if the wiki is as it was. */
export async function act(
  api: ActionApi,
  account: Account,
  { action, edits, latest }: Deed,
  onPatrolled: (id: number) => void,
): Promise<string> {
  if (!account.may.includes(action)) throw new Declined(NO_RIGHT);
  try {
    const target = await targetOf(api, account, action, edits);
    if (action === 'patrol') return await patrol(api, target, edits, onPatrolled);
    if (target.latest !== latest) throw new Declined(MOVED_ON);
    return await (action === 'rollback' ? rollBack : undo)(api, target, countOf(edits.length, 'edit'));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Declined(MEANINGS[error.code] ?? `The wiki refused (${error.code}): ${error.info}`);
  }
}
