import * as z from 'zod';
import type { EditRecord } from '../formats/edit-lines.ts';
import { type ActionApi, type Call, IDS_PER_CALL, queryInParts } from './action-api.ts';
import type { RecentChange } from './events.ts';

/** An event can arrive before the API's replica has the revision, which then looks deleted. */
export const REPLICA_LAG_MS = 3000;

const revision = z.object({
  revid: z.int(),
  parentid: z.int().optional(),
  userid: z.int().optional(),
  user: z.string().optional(),
  timestamp: z.string().optional(),
  comment: z.string().optional(),
  minor: z.boolean().optional(),
  slots: z
    .object({
      main: z.object({ content: z.string().optional(), contentmodel: z.string().optional() }).optional(),
    })
    .optional(),
});

const pages = z.object({
  pages: z
    .array(z.object({ title: z.string().default(''), revisions: z.array(revision).default([]) }))
    .default([]),
});

/** A revision whose text can be read. */
export type ApiRevision = Omit<z.output<typeof revision>, 'slots'> & {
  title: string;
  text: string;
  model?: string;
};

/** Revisions by id. Those that are deleted, hidden or not yet there are absent. */
export async function fetchRevisions(call: Call, ids: Iterable<number>): Promise<Map<number, ApiRevision>> {
  const found = new Map<number, ApiRevision>();
  for (const left = [...new Set(ids)]; left.length > 0; ) {
    const parameters = {
      prop: 'revisions',
      revids: left.splice(0, IDS_PER_CALL).join('|'),
      rvprop: 'ids|flags|timestamp|user|userid|comment|content',
      rvslots: 'main',
    };
    for await (const part of queryInParts(call, parameters, pages)) {
      for (const { title, revisions } of part.pages) {
        for (const { slots, ...fields } of revisions) {
          const { content: text, contentmodel: model } = slots?.main ?? {};
          if (text !== undefined) found.set(fields.revid, { ...fields, title, text, model });
        }
      }
    }
  }
  return found;
}

export type EditHeader = Omit<RecentChange, 'namespace' | 'bot' | 'patrolled'>;

/** The revisions whose texts make up an edit. */
export const idsOf = ({ id, parentId }: EditHeader): number[] => (parentId ? [parentId, id] : [id]);

/** Undefined unless both texts are among the revisions. */
export function withTexts(change: EditHeader, revisions: Map<number, ApiRevision>): EditRecord | undefined {
  const { id, parentId, title, user, comment, time, scripts } = change;
  const [revision, parent] = [revisions.get(id), revisions.get(parentId)];
  if (!revision || (parentId && !parent)) return undefined;
  return {
    id,
    title,
    user,
    comment,
    time,
    url: scripts && `${scripts}index.php?diff=${id}${parentId ? `&oldid=${parentId}` : ''}`,
    label: null,
    oldText: parent?.text ?? '',
    newText: revision.text,
    details: {
      minor: change.minor,
      user_id: revision.userid ?? null,
      content_model: revision.model ?? null,
      parent: parent
        ? {
            id: parent.revid,
            time: parent.timestamp ?? null,
            user: parent.user ?? null,
            user_id: parent.userid ?? null,
            comment: parent.comment ?? null,
          }
        : null,
    },
  };
}

/** Edits by the ids of their revisions. One is absent if it or its parent is deleted or hidden. */
export async function fetchEdits(
  api: ActionApi,
  ids: number[],
  call: Call = api.read,
): Promise<Map<number, EditRecord>> {
  const asked = await fetchRevisions(call, ids);
  const parentIds = [...asked.values()].flatMap(({ parentid }) => parentid || []);
  const parents = await fetchRevisions(
    call,
    parentIds.filter((id) => !asked.has(id)),
  );
  const revisions = new Map([...asked, ...parents]);
  const edits = new Map<number, EditRecord>();
  for (const {
    revid: id,
    parentid = 0,
    title,
    user,
    comment = '',
    timestamp,
    minor = false,
  } of asked.values()) {
    const [time, scripts] = [Date.parse(timestamp ?? '') / 1000, new URL('.', api.url).href];
    const header = { id, parentId: parentid, title, user: user || null, comment, time, minor, scripts };
    const edit = withTexts(header, revisions);
    if (edit) edits.set(id, edit);
  }
  return edits;
}
