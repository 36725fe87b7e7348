import { compileFilter, withFields } from '../../nostr/filter.ts'
import type { Filter } from '../../nostr/types.ts'
import type { NewEntry } from '../../storage/types.ts'
import type { GatewayContext } from './context.ts'
import type { Pool, RawPage } from './pool.ts'
import type { VerifiedEvents } from './verified.ts'

export interface HistoryPage {
  /** Verified matches that no earlier page had. */
  entries: NewEntry[]
  /** Whether this page and those before it hold every match. */
  isComplete: boolean
}

const LARGEST_PAGE = 500
/** A relay that states no cap and gives no hint may still have cut a page of this size. */
const LOWEST_USUAL_CAP = 100

/** The upstream's stored events. */
export class History {
  constructor(
    private readonly context: GatewayContext,
    private readonly pool: Pool,
    private readonly verified: VerifiedEvents,
  ) {}

  /** Pages from the newest down. The filter's limit sizes only the first. */
  async *pages(filter: Filter): AsyncGenerator<HistoryPage> {
    // What a search matches is the upstream's to say.
    const matches = compileFilter(withFields(filter, { search: undefined }))
    const cap = this.pool.limits.max_limit ?? LARGEST_PAGE
    let limit = Math.max(1, Math.min(filter.limit ?? LARGEST_PAGE, cap))
    let { until } = filter
    let hasGap = false
    const sent = new Set<string>()
    for (; ; limit = Math.min(cap, LARGEST_PAGE)) {
      const page = await this.pool.request(withFields(filter, { until, limit }))
      const entries: NewEntry[] = []
      let oldest = Infinity
      for (const entry of await this.verified.check(page.texts)) {
        const { id, created_at } = entry.event
        if (!matches(entry.event) || created_at > (until ?? Infinity)) {
          this.context.dropJunk('the event does not match the filter')
          continue
        }
        if (!sent.has(id)) entries.push(entry)
        sent.add(id)
        oldest = Math.min(oldest, created_at)
      }
      const isLast = this.isLast(page, limit) || sent.size === filter.ids?.length
      yield { entries, isComplete: isLast && !hasGap }
      if (isLast || oldest === Infinity) return

      // NIP-01 cannot page inside one second, so a second that fills a whole page has to be stepped over.
      const isStuck = oldest === until && entries.length === 0
      hasGap ||= isStuck
      until = isStuck ? oldest - 1 : oldest
      if (until < (filter.since ?? 0)) return
    }
  }

  private isLast({ texts, hints }: RawPage, limit: number): boolean {
    if (Array.isArray(hints) && hints.includes('finish')) return true
    if (Array.isArray(hints) && hints.includes('more')) return false
    return texts.length < Math.min(limit, this.pool.limits.max_limit ?? LOWEST_USUAL_CAP)
  }
}
