/** Stands where a tag was. No title may hold it, so `[[A<nowiki/>B]]` is no link, as in MediaWiki. */
const TAG_MARK = '\x7f';

const SHOWN_AS_TYPED = ['nowiki', 'pre'];
const CODE = 'math chem ce source syntaxhighlight timeline score hiero graph templatedata includeonly'.split(
  ' ',
);
const TAG = `<(${[...SHOWN_AS_TYPED, ...CODE].join('|')})(?:[\\s/][^<>]*)?`;
const OPENING = new RegExp(`<!--|${TAG}>`, 'gi');
const ENDS_IN_TAG = new RegExp(`${TAG}$`, 'i');

export interface Visible {
  text: string;
  /** Whether something is left unclosed, so that text after the end could change the result. */
  open: boolean;
}

/**
 * Takes out what MediaWiki does not read as markup: comments, formulas, code and what only other pages include. Of `<nowiki>` and `<pre>` the
 * words stay. An unclosed comment runs to the end, and an unclosed tag is plain text.
 */
export function withoutHidden(source: string): Visible {
  const unclosed = new Set<string>();
  let text = '';
  let kept = 0;
  OPENING.lastIndex = 0;
  for (let match = OPENING.exec(source); match; match = OPENING.exec(source)) {
    const inside = OPENING.lastIndex;
    const tag = match[1]?.toLowerCase();
    let standIn = '';
    let end = inside;
    if (!tag) {
      end = source.indexOf('-->', inside) + '-->'.length;
      if (end < inside) return { text: text + source.slice(kept, match.index), open: true };
    } else if (match[0].endsWith('/>')) {
      standIn = TAG_MARK;
    } else {
      // Remembering that a tag never closes keeps a page of opening tags linear.
      const closing = unclosed.has(tag) ? null : closingTag(source, tag, inside);
      if (!closing) {
        if (tag === 'includeonly') return { text: text + source.slice(kept, match.index), open: true };
        unclosed.add(tag);
        continue;
      }
      const shown = SHOWN_AS_TYPED.includes(tag) ? source.slice(inside, closing.index) : '';
      standIn = TAG_MARK + shown.replace(/[[\]{}<>|=]/g, ' ');
      end = closing.index + closing[0].length;
    }
    text += source.slice(kept, match.index) + standIn;
    kept = end;
    OPENING.lastIndex = end;
  }
  return { text: text + source.slice(kept), open: unclosed.size > 0 || ENDS_IN_TAG.test(source) };
}

function closingTag(source: string, tag: string, from: number): RegExpExecArray | null {
  const pattern = new RegExp(`</${tag}\\s*>`, 'gi');
  pattern.lastIndex = from;
  return pattern.exec(source);
}
