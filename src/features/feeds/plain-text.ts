import { decodeHTML } from 'entities'

/** Only the start of an article is shown, and a bounded input bounds the work of the patterns below. */
const LONGEST_HTML = 20_000

/** What a reader of this HTML would see. The result is only ever used as text. */
export function textOfHtml(html = ''): string {
  const bare = html
    .slice(0, LONGEST_HTML)
    .replace(/<!--.*?(-->|$)|<(script|style)\b.*?(<\/\2\s*>|$)/gis, '')
    .replace(/\s+/g, ' ')
    .replace(/<\/?(br|p|div|li|tr|h[1-6]|blockquote|pre)\b[^<>]*>/gi, '\n')
    .replace(/<\/?[a-z][^<>]*>/gi, '')
  return decodeHTML(bare)
}

/** Without control characters and runs of white space, and cut between characters. */
export function tidy(text: string | undefined, longest: number): string {
  const clean = (text ?? '')
    .slice(0, LONGEST_HTML)
    .replace(/\s+/g, space => (space.includes('\n') ? '\n' : ' '))
    .replace(/(?!\n)[\p{Cc}\p{Cs}]/gu, '')
    .trim()
  const characters = [...clean]
  return characters.length <= longest ? clean : `${characters.slice(0, longest).join('').trimEnd()}…`
}
