import { afterProperty, parseComment } from '../../shared/formats/wikibase/comment.ts';
import type { Findings } from '../store/findings.ts';

/** These put no value before the editor's own words. */
const WITHOUT_VALUE = /^wb(editentity|mergeitems|createredirect)/;

/** A comment less what Wikibase wrote into it, which the changes tell better. When in doubt it stays whole. */
export function ownWordsIn(comment: string, findings: Findings | null): string {
  if (!findings || !('changes' in findings)) return comment;
  const { action, parameters, tail, itemValue } = parseComment(comment);
  if (action === 'undo' || action === 'restore') {
    const what = action === 'undo' ? 'Undoes an edit' : 'Restores a version';
    return `${what}${parameters[2] ? ` by ${parameters[2]}` : ''}${tail && `: ${tail}`}`;
  }
  if (!action?.startsWith('wb')) return comment;
  if (WITHOUT_VALUE.test(action)) return tail;
  const rest = `${afterProperty(tail)}, `;
  const values = [
    `[[${itemValue}]]`,
    ...findings.changes.flatMap(({ oldValue, newValue }) => [newValue, oldValue]),
  ];
  const value = values.find((text) => text !== null && rest.startsWith(`${text}, `));
  if (value) return rest.slice(value.length + 2, -2);
  return afterProperty(tail).includes(', ') ? tail : '';
}
