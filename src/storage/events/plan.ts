import { tagConditions, type TagCondition } from '../../nostr/filter.ts'
import { searchTerms } from '../../nostr/search.ts'
import type { Filter } from '../../nostr/types.ts'
import { ALL_READERS, type ReadScope } from '../audience.ts'
import type { StoreFilter } from '../types.ts'
import {
  AUDIENCE_HINTS,
  audienceHint,
  authorHint,
  authorKey,
  communityKey,
  isIndexedTag,
  isReplaceable,
} from './index-keys.ts'
import { kindKey, nameKey, periodKey, positionOf, tagKey } from './index-keys.ts'
import { periodsToScan } from './periods.ts'
import type { IndexScan } from './ports.ts'

/** Tags whose values gather many events, narrowest first. Any other tag is taken to be narrower still. */
const BROAD_TAGS = 'pPthlLkK'
const MOST_ADDRESSES = 5000
/** Each second key costs a seek for every row that the scan meets. */
const MOST_SECOND_KEYS = 8

/** The narrowest walk of the index for a filter, or `undefined` if nothing can match. */
export function planScan(scope: ReadScope, filter: StoreFilter, wantsJson: boolean): IndexScan | undefined {
  const { communityId, labels } = scope
  const { ids, authors, kinds, since, search } = filter
  const tags = tagConditions(filter).sort(([a], [b]) => BROAD_TAGS.indexOf(a) - BROAD_TAGS.indexOf(b))
  if ([ids, authors, kinds].some(list => list?.length === 0)) return undefined
  if (tags.some(([letter, values]) => values.length === 0 || !isIndexedTag(letter))) return undefined

  const [firstTag, secondTag] = tags
  const keysOfTag = ([letter, values]: TagCondition): number[] => values.map(v => tagKey(communityId, letter, v))
  const scan: IndexScan = {
    keys: [],
    secondKeys: undefined,
    kinds,
    authorHints: undefined,
    audienceHints: labels === 'all' ? undefined : audienceHintsOf(labels),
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
    if (secondTag && secondTag[1].length <= MOST_SECOND_KEYS) scan.secondKeys = keysOfTag(secondTag)
  } else if (authors) {
    scan.keys = authors.map(pubkey => authorKey(communityId, pubkey))
  } else {
    scan.keys = kinds?.map(kind => kindKey(communityId, kind)) ?? [communityKey(communityId)]
    scan.kinds = undefined
  }
  return scan
}

const hintsByLabels = new WeakMap<ReadonlySet<string>, Uint8Array>()

function audienceHintsOf(labels: ReadonlySet<string>): Uint8Array {
  let hints = hintsByLabels.get(labels)
  if (!hints) {
    hintsByLabels.set(labels, (hints = Buffer.alloc(AUDIENCE_HINTS)))
    for (const label of [ALL_READERS, ...labels]) hints[audienceHint(label)] = 1
  }
  return hints
}

/** Profiles and lists are found by address, however much else their authors have written. */
function addressesOf({ authors, kinds }: Filter): string[] | undefined {
  if (!authors || !kinds?.every(isReplaceable) || authors.length * kinds.length > MOST_ADDRESSES) return undefined
  const addresses: string[] = []
  for (const kind of kinds) for (const pubkey of authors) addresses.push(`${kind}:${pubkey}:`)
  return addresses
}
