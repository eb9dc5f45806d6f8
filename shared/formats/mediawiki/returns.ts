// Reverts told by content. A page's revisions are known by their places in its history, oldest first.

/** How many revisions back a text is looked for. */
export const REVERT_RADIUS = 15;

/**
 * The latest of the revisions within the radius that has this one's text. Those between the two were taken back,
 * so none was if it is the one just before.
 */
export function returnOf(index: number, hasSameText: (earlier: number) => boolean): number | undefined {
  for (let earlier = index - 1; earlier >= Math.max(0, index - REVERT_RADIUS); earlier--)
    if (hasSameText(earlier)) return earlier;
  return undefined;
}

/** Where the unbroken run of one editor's revisions starts that ends just before `index`, and after `returnsTo`. */
export function runBefore(
  index: number,
  editorAt: (index: number) => string | null,
  returnsTo: number = -1,
): number {
  const editor = editorAt(index - 1);
  let start = index;
  while (start - 1 > returnsTo && editorAt(start - 1) === editor) start--;
  return start;
}
