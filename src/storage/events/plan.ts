import { searchTerms } from '../../nostr/search.ts'
import type { Filter } from '../../nostr/types.ts'
import type { StoreFilter } from '../types.ts'
import { authorHint, authorKey, communityKey, isIndexedTag, isReplaceable } from './index-keys.ts'
import { kindKey, nameKey, periodKey, positionOf, tagKey } from './index-keys.ts'
import { periodsToScan } from './periods.ts'
import type { IndexScan } from './ports.ts'

export interface TagCondition {
  letter: string
  values: string[]
}

/** Tags whose values gather many events, narrowest first. Any other tag is taken to be narrower still. */
const BROAD_TAGS = 'pPthlLkK'
const MOST_ADDRESSES = 5000
/** Each second key costs a seek for every row that the scan meets. */
const MOST_SECOND_KEYS = 8

export function tagConditionsOf(filter: Filter): TagCondition[] {
  const conditions: TagCondition[] = []
  for (const field in filter) {
    const values = field.startsWith('#') ? filter[field as `#${string}`] : undefined
    if (values) conditions.push({ letter: field.slice(1), values })
  }
  return conditions
}

/** The narrowest walk of the index for a filter, or `undefined` if nothing can match. */
export function planScan(communityId: number, filter: StoreFilter, wantsJson: boolean): IndexScan | undefined {
  const { ids, authors, kinds, since, search } = filter
  const tags = tagConditionsOf(filter).sort((a, b) => BROAD_TAGS.indexOf(a.letter) - BROAD_TAGS.indexOf(b.letter))
  if ([ids, authors, kinds].some(list => list?.length === 0)) return undefined
  if (tags.some(({ letter, values }) => values.length === 0 || !isIndexedTag(letter))) return undefined

  const [firstTag, secondTag] = tags
  const keysOfTag = ({ letter, values }: TagCondition): number[] => values.map(v => tagKey(communityId, letter, v))
  const scan: IndexScan = {
    keys: [],
    secondKeys: undefined,
    kinds,
    authorHints: undefined,
    words: search === undefined ? [] : searchTerms(search),
    lowestPosition: since === undefined ? 0 : positionOf(since, 'fffff'),
    needsJson: wantsJson || firstTag !== undefined,
  }
  const names = ids ?? addressesOf(filter)
  const periods = filter.during && periodsToScan(filter.during)
  if (names) {
    scan.keys = names.map(name => nameKey(communityId, name))
    scan.kinds = undefined
  } else if (periods) {
    scan.keys = periods.map(period => periodKey(communityId, period))
  } else if (firstTag) {
    scan.keys = keysOfTag(firstTag)
    scan.authorHints = authors?.map(authorHint)
    if (secondTag && secondTag.values.length <= MOST_SECOND_KEYS) scan.secondKeys = keysOfTag(secondTag)
  } else if (authors) {
    scan.keys = authors.map(pubkey => authorKey(communityId, pubkey))
  } else {
    scan.keys = kinds?.map(kind => kindKey(communityId, kind)) ?? [communityKey(communityId)]
    scan.kinds = undefined
  }
  return scan
}

/** How many ids or addresses a filter names. Infinite if it does not pick its events by name. */
export function namesAskedFor({ ids, authors, kinds }: Filter): number {
  if (ids) return ids.length
  return authors && kinds?.every(isReplaceable) ? authors.length * kinds.length : Infinity
}

/** Profiles and lists are found by address, however much else their authors have written. */
function addressesOf(filter: Filter): string[] | undefined {
  if (namesAskedFor(filter) > MOST_ADDRESSES) return undefined
  const { authors = [], kinds = [] } = filter
  return kinds.flatMap(kind => authors.map(pubkey => `${kind}:${pubkey}:`))
}
