/** Without regard to case, accents, underscores, kinds of space, and the commas within a number. */
export function searchable(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}|(?<=\d),(?=\d{3})/gu, '')
    .replace(/[\s_]+/g, ' ')
    .trim()
    .toUpperCase();
}

/** What a text must hold to be found: each word, and each phrase in quotation marks as it stands. */
export function termsOf(query: string): string[] {
  return query
    .split(/["“”„]/)
    .flatMap((part, i) => (i % 2 === 1 ? part : part.split(/\s+/)))
    .map(searchable)
    .filter(Boolean);
}
