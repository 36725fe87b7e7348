const LONGEST_WORD = 64
// Scripts written without spaces are indexed by the character.
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}])+/gu
const NOT_ASCII = /[^ -~\n]/
const EXTENSION = /(?<=^|\s)[a-z_]+:[^\s/]\S*/g

/** The words of a text without case or accents. Every index and the live matcher use these, so they agree. */
export function wordsOf(text: string): string[] {
  const words = NOT_ASCII.test(text)
    ? text
        .normalize('NFKD')
        .replace(/[\u0300-\u036f]/g, '')
        .toLowerCase()
        .match(WORD)
    : text.toLowerCase().match(/[a-z0-9]+/g)
  return (words ?? []).map(word => (word.length > LONGEST_WORD ? [...word].slice(0, LONGEST_WORD).join('') : word))
}

/** The words that a NIP-50 query requires. `key:value` extensions are ignored, and nothing is an operator. */
export function searchTerms(query: string): string[] {
  return [...new Set(wordsOf(query.replace(EXTENSION, ' ')))]
}
