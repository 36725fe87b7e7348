import { tagConditions, type TagCondition } from '../../nostr/filter.ts'
import { unixNow } from '../../nostr/time.ts'
import { isInAudience, type ReadScope } from '../audience.ts'
import type { StoreFilter } from '../types.ts'
import type { Candidate } from './ports.ts'
import { unescapeText } from './rows.ts'

const QUOTE = 0x22
const BACKSLASH = 0x5c

/** The exact test of a row against the scope and all of the filter but its search. The index only proposes rows. */
export function createConfirmer(
  scope: ReadScope,
  filter: StoreFilter,
): (candidate: Candidate, json: string) => boolean {
  const { since = -Infinity, until = Infinity, after } = filter
  const ids = filter.ids && new Set(filter.ids)
  const authors = filter.authors && new Set(filter.authors)
  const kinds = filter.kinds && new Set(filter.kinds)
  const tagTests = tagConditions(filter).map(createTagTest)
  const expiredUpTo = scope.hidesExpired ? unixNow() : -Infinity

  return ([, communityId, createdAt, kind, expiresAt, id, pubkey, audience], json) => {
    if (communityId !== scope.communityId || createdAt < since || createdAt > until) return false
    if (after && (createdAt > after.createdAt || (createdAt === after.createdAt && id <= after.id))) return false
    if (ids?.has(id) === false || authors?.has(pubkey) === false || kinds?.has(kind) === false) return false
    if (expiresAt !== null && expiresAt <= expiredUpTo) return false
    if (scope.hiddenIds.size > 0 && scope.hiddenIds.has(id)) return false
    return isInAudience(scope, unescapeText(audience)) && tagTests.every(test => test(json))
  }
}

/** Spares parsing the event: quotes inside JSON strings are escaped, so `["e","` can only open a tag. */
function createTagTest([letter, values]: TagCondition): (json: string) => boolean {
  if (values.length === 1) {
    const start = `["${letter}",${JSON.stringify(values[0])}`
    return json => json.includes(start)
  }
  const opening = `["${letter}","`
  const wanted = new Set(values)
  return json => {
    for (let at = json.indexOf(opening); at !== -1; at = json.indexOf(opening, at + 1)) {
      const start = at + opening.length
      if (wanted.has(unescapeText(json.slice(start, endOfString(json, start))))) return true
    }
    return false
  }
}

function endOfString(json: string, start: number): number {
  let at = start
  while (at < json.length && json.charCodeAt(at) !== QUOTE) at += json.charCodeAt(at) === BACKSLASH ? 2 : 1
  return at
}
