/** What an edit's comment says that it reverts. */
export type RevertClaim =
  | { kind: 'undo'; revisionId: number }
  /** Everything after the revision. */
  | { kind: 'restore'; revisionId: number }
  /**
   * The latest run of edits by one of the editors. The wording varies by language and year, so this is any
   * comment with a link to an editor's contributions: the caller checks it against the page's history.
   */
  | { kind: 'rollback'; editors: string[]; numbers: number[]; usualWording: boolean };

const UNDO = /^(?:\/\* undo:\d*\|\||Und(?:id|o) revision (?:\[\[Special:Diff\/)?)(\d+)/i;
const RESTORE = /^(?:\/\* restore:\d*\|\||Restored? revision )(\d+)/i;
const USUAL_ROLLBACK = /^(?:\[\[[^\]|]*\|)?Reverted(?:\]\])? (?:\d+ )?edits? by /;

// In a wiki's own language the page has another name, and the link is known by showing the name that it ends in.
const CONTRIBUTIONS =
  /\[\[:?(?:Special:Contrib(?:ution)?s\/([^|\]]{1,255})|[^:[\]|]{1,40}:[^/[\]|]{1,40}\/([^|\]]{1,255})\|\2\]\])/gi;

/** `[[Special:Diff/123|…]]`, under whatever name the wiki's language has for that page. */
const REVISION_LINK = /\[\[:?[^:[\]|]{1,40}:[^/[\]|]{1,40}\/(\d+)[|\]/]/g;

/** Names differ from their links by underscores, and IPv6 addresses by letter case. */
export function sameEditor(linked: string, name: string): boolean {
  const spaced = linked.replaceAll('_', ' ').trim();
  return spaced === name || (name.includes(':') && spaced.toUpperCase() === name.toUpperCase());
}

export function revertClaimOf(comment: string | null): RevertClaim | undefined {
  if (comment === null) return undefined;
  const undo = UNDO.exec(comment);
  if (undo) return { kind: 'undo', revisionId: Number(undo[1]) };
  const restore = RESTORE.exec(comment);
  if (restore) return { kind: 'restore', revisionId: Number(restore[1]) };
  // A rollback writes the whole comment, so it never starts with a section or an action.
  if (comment.startsWith('/*') || !comment.includes('[[')) return undefined;

  const editors = [...comment.matchAll(CONTRIBUTIONS)].map(([, english, localised]) => english ?? localised);
  if (editors.length === 0) return undefined;
  // An undo in another language has the same link, and is told by naming the revision that it undoes.
  const linked = Array.from(comment.matchAll(REVISION_LINK), ([, id]) => id);
  const written = comment.replace(/\[\[[^[\]]*\]\]/g, ' ').match(/\b\d{3,}\b/g) ?? [];
  const numbers = [...linked, ...written].map(Number);
  return { kind: 'rollback', editors, numbers, usualWording: USUAL_ROLLBACK.test(comment) };
}
