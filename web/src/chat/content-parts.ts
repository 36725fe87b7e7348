import { decode } from 'nostr-tools/nip19'
import { isHex64 } from '../../../src/nostr/hex.ts'

export type Part = { raw: string } & (
  | { type: 'text' | 'link' | 'claimed' }
  | { type: 'block' | 'code' | 'bold' | 'italic' | 'strike' | 'emoji'; inner: string }
  | { type: 'mention'; pubkey: string }
)

// Every repeat is bounded or stops at its own opener, so no message can make matching slow.
const SYNTAX = [
  /```(?:[a-z]{0,20}\n)?(?<block>[^]{1,20000}?)\n?```/,
  /`(?<code>[^`\n]+)`/,
  /(?<link>https?:\/\/[^\s<>"]{1,2000})/,
  /(?:nostr:|\b)(?<mention>(?:npub|nprofile)1[a-z0-9]{58,600})/,
  /\*\*(?<bold>[^*\s][^*\n]*)\*\*/,
  /~~(?<strike>[^~\n]+)~~/,
  /(?<![\w*])\*(?<italic>[^*\s][^*\n]*)(?<!\s)\*(?!\w)/,
  /:(?<emoji>[\w-]{1,64}):/,
].map(pattern => pattern.source)

export function escapeRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
}

/** Cuts a message into parts whose `raw` texts add up to it. `claimed` pieces are kept whole, for a feature to draw. */
export function splitContent(content: string, claimed: readonly string[] = []): Part[] {
  const pieces = claimed
    .filter(Boolean)
    .toSorted((a, b) => b.length - a.length)
    .map(escapeRegExp)
  const pattern = new RegExp(
    [...(pieces.length > 0 ? [`(?<claimed>${pieces.join('|')})`] : []), ...SYNTAX].join('|'),
    'g',
  )
  const parts: Part[] = []
  let end = 0
  for (let match = pattern.exec(content); match; match = pattern.exec(content)) {
    const part = partOf(match)
    if (match.index > end) parts.push({ type: 'text', raw: content.slice(end, match.index) })
    parts.push(part)
    end = pattern.lastIndex = match.index + part.raw.length
  }
  return end < content.length ? [...parts, { type: 'text', raw: content.slice(end) }] : parts
}

function partOf({ 0: raw, groups = {} }: RegExpExecArray): Part {
  if (groups.claimed) return { type: 'claimed', raw }
  if (groups.link) {
    const link = withoutClosingMarks(raw)
    return { type: URL.canParse(link) ? 'link' : 'text', raw: link }
  }
  const pubkey = groups.mention && pubkeyIn(groups.mention)
  if (pubkey) return { type: 'mention', raw, pubkey }
  const type = (['block', 'code', 'bold', 'italic', 'strike', 'emoji'] as const).find(name => groups[name])
  return type ? { type, raw, inner: groups[type] ?? '' } : { type: 'text', raw }
}

/** Punctuation after a link belongs to the sentence, and so does a bracket that the link did not open. */
function withoutClosingMarks(link: string): string {
  const marks = link.includes('(') ? ".,;:!?'" : ".,;:!?')"
  let end = link.length
  while (marks.includes(link.charAt(end - 1))) end--
  return link.slice(0, end)
}

function pubkeyIn(code: string): string | undefined {
  try {
    const { type, data } = decode(code)
    const pubkey = type === 'nprofile' ? data.pubkey : data
    return isHex64(pubkey) ? pubkey : undefined
  } catch {
    return undefined
  }
}
