// V8 has many kinds of string. A loop that has met over four looks up `text.charCodeAt` and `text.length` anew at
// every turn, and is several times as slow. So hot loops call these, and read the length once.

export const unitAt = (text: string, at: number): number => String.prototype.charCodeAt.call(text, at);

/** `at` must lie within the text. */
export const pointAt = (text: string, at: number): number =>
  String.prototype.codePointAt.call(text, at) as number;
