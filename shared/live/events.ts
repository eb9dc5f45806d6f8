// What happens on a wiki, in one form whether it is heard from EventStreams or from the API.
import * as z from 'zod';

/** An edit or a new page, without its texts. */
export interface RecentChange {
  id: number;
  /** 0 for a new page. */
  parentId: number;
  title: string;
  namespace: number;
  user: string | null;
  comment: string;
  /** Seconds since 1970, or NaN. */
  time: number;
  minor: boolean;
  bot: boolean;
  patrolled: boolean;
  /** The address of the folder with the wiki's api.php and index.php, with its last slash. */
  scripts: string | null;
}

export type WikiEvent =
  | { kind: 'edit'; edit: RecentChange }
  | { kind: 'patrolled' | 'reverted'; revisions: number[] }
  | { kind: 'hidden'; title: string; revisions: number[] }
  | { kind: 'deleted'; title: string; time?: number };

/** How far a wiki has been followed. */
export interface Place {
  /** Seconds since 1970. */
  time: number;
  /** EventStreams' own bookmark, which is exact. */
  eventId?: string;
}

/** Some events, or none, and the place from which to go on after them. Events can repeat. */
export interface News {
  events: WikiEvent[];
  place: Place;
}

/** Which edits are wanted. */
export interface EditFilter {
  /** All unless given. */
  namespaces?: number[];
  bots: boolean;
  patrolled: boolean;
}

export function passes(edit: RecentChange, { namespaces, bots, patrolled }: EditFilter): boolean {
  return (
    (namespaces?.includes(edit.namespace) ?? true) && (bots || !edit.bot) && (patrolled || !edit.patrolled)
  );
}

export const REVERTED_TAG = 'mw-reverted';

const id = z.coerce.number().int();
const patrol = z.object({ curid: id });
/** The stream gives the bits of what is now hidden as `nfield`, and the API as `new`. */
const hiding = z.object({
  ids: z.array(id),
  nfield: id.optional(),
  new: z.object({ bitmask: id }).optional(),
});

/** What an entry of a wiki's log means for its edits. `action` is such as `delete/revision`. */
export function eventsInLog(action: string, title: string, parameters: unknown, time?: number): WikiEvent[] {
  if (action === 'delete/delete') return [{ kind: 'deleted', title, time }];
  const patrolled = action === 'patrol/patrol' && patrol.safeParse(parameters).data;
  if (patrolled) return [{ kind: 'patrolled', revisions: [patrolled.curid] }];
  const hidden = action === 'delete/revision' && hiding.safeParse(parameters).data;
  return hidden && (hidden.nfield ?? hidden.new?.bitmask)
    ? [{ kind: 'hidden', title, revisions: hidden.ids }]
    : [];
}
