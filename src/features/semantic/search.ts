import type { JobParts } from '../../community/jobs.ts'
import type { Service } from '../../community/services.ts'
import type { Filter } from '../../nostr/types.ts'
import type { ReadScope } from '../../storage/audience.ts'
import type { Page } from '../../storage/types.ts'
import { embed, similarity } from './embed.ts'
import { indexer } from './indexer.ts'
import { MESSAGE_KINDS, MOST_MESSAGES, type Vectors } from './vectors.ts'

const MODE = /(?<=^|\s)mode:semantic(?=\s|$)/
const QUERY_TIMEOUT_MS = 3000
/** Searches past this many at once are answered as text, so that nobody can flood the service. */
const MOST_AT_ONCE = 4

const load: Service<{ searches: number }> = () => ({ searches: 0 })

export function searchByMeaning(parts: JobParts, scope: ReadScope, filter: Filter): Promise<Page> | undefined {
  const { search = '' } = filter
  const text = search.replace(MODE, '').trim()
  const vectors = parts.site.service(indexer).vectorsOf(scope.communityId)
  const present = parts.site.service(load)
  if (!MODE.test(search) || !text || !vectors || present.searches >= MOST_AT_ONCE) return undefined

  const { storage, logger } = parts.instance
  present.searches++
  return rank(parts, scope, filter, vectors, text)
    .catch(({ message }: Error) => void logger.warn({ cause: message }, 'a semantic search fell back to text'))
    .finally(() => present.searches--)
    .then(page => page ?? storage.events.query(scope, [filter]))
}

/** The read rule picks the candidates, so that a page is full and a hidden message has no effect on it. */
async function rank(
  { instance }: JobParts,
  scope: ReadScope,
  { search, limit, kinds = MESSAGE_KINDS, ...conditions }: Filter,
  vectors: Vectors,
  text: string,
): Promise<Page | undefined> {
  const { events } = instance.storage
  const wanted = { ...conditions, kinds: kinds.filter(kind => MESSAGE_KINDS.includes(kind)), limit: MOST_MESSAGES }
  const candidates = await events.stamps(scope, wanted)
  if (candidates.length === 0) return undefined
  const [query] = await embed(vectors.serviceUrl, [text], AbortSignal.timeout(QUERY_TIMEOUT_MS))
  const ranked = candidates
    .map(({ id }) => {
      const vector = vectors.byId.get(id)
      return { id, score: query && vector ? similarity(query, vector) : 0 }
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
  if (ranked.length === 0) return undefined

  const ids = ranked.slice(0, limit).map(({ id }) => id)
  const found = new Map((await events.query(scope, [{ ids }])).events.map(event => [event.id, event]))
  return { events: ids.flatMap(id => found.get(id) ?? []), hasMore: ranked.length > ids.length }
}
