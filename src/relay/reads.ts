import { parseFilter, tagConditions, withFields } from '../nostr/filter.ts'
import { Refusal } from '../nostr/refusal.ts'
import type { Filter } from '../nostr/types.ts'
import type { ReadScope } from '../storage/audience.ts'
import type { Caller, Page } from '../storage/types.ts'
import { reasonOf, type Peer, type RelayContext } from './context.ts'
import type { RelayLimits } from './policy.ts'
import { readInScope } from './scope.ts'
import { Subscription } from './subscription.ts'

/** Each id, key or tag value of an open filter takes a place in the index. */
const FILTER_VALUES_PER_SOCKET = 200_000
/** A history waits in memory until it is sent, and its limits alone would let it reach gigabytes. */
const HISTORY_CHARACTERS = 16_000_000

/** The subscriptions and counts of one socket. */
export class Reads {
  private readonly subscriptions = new Map<string, Subscription>()
  private filterValues = 0

  constructor(
    private readonly context: RelayContext,
    private readonly peer: Peer,
  ) {}

  /** Throws if the subscription is refused. A later failure ends it with CLOSED. */
  subscribe(id: string, values: readonly unknown[]): Promise<void> {
    this.close(id)
    const filters = this.admitFilters(values)
    this.checkRoom(filters)
    const subscription = new Subscription(this.peer, id, filters)
    const requested = this.context.policy.eventsOnRequest(this.peer.visitor, filters)
    // Listening starts before the query does, so that no event falls between the two.
    this.add(subscription)

    const caller: Caller = {
      client: this.peer,
      isWanted: () => subscription.isWanted(),
      mostCharacters: HISTORY_CHARACTERS,
    }
    const read = async (scope: ReadScope): Promise<Page> => {
      if (!requested) return this.query(scope, filters, caller)
      const made = (await requested).map(event => ({ id: event.id, json: JSON.stringify(event) }))
      const { events, hasMore } = await this.query(scope, filters, caller)
      return { events: [...made, ...events.filter(event => !made.some(({ id }) => id === event.id))], hasMore }
    }
    return subscription.sendHistory(read).catch((error: unknown) => {
      if (this.subscriptions.get(id) === subscription) this.end(id, reasonOf(error, this.context.logger))
    })
  }

  async count(id: string, values: readonly unknown[]): Promise<void> {
    const { storage, policy } = this.context
    const filters = this.admitFilters(values)
    const caller: Caller = { client: this.peer, isWanted: () => this.peer.outbox.isOpen }
    const { value: count } = await readInScope(this.peer, scope => storage.events.count(scope, filters, caller))
    policy.checkRead(this.peer.visitor, filters)
    this.peer.outbox.send(['COUNT', id, { count }])
  }

  /** Ends the subscriptions that the policy now refuses. */
  recheck(): void {
    for (const { id, filters } of this.subscriptions.values()) {
      try {
        this.context.policy.checkRead(this.peer.visitor, filters)
      } catch (error) {
        this.end(id, reasonOf(error, this.context.logger))
      }
    }
  }

  end(id: string, reason: string): void {
    this.close(id)
    this.peer.outbox.send(['CLOSED', id, reason])
  }

  endAll(reason: string): void {
    for (const id of this.subscriptions.keys()) this.end(id, reason)
  }

  closeAll(): void {
    for (const id of this.subscriptions.keys()) this.close(id)
  }

  close(id: string): void {
    const subscription = this.subscriptions.get(id)
    if (!subscription) return
    subscription.close()
    this.subscriptions.delete(id)
    this.filterValues -= countValues(subscription.filters)
    this.context.index.remove(subscription)
    this.context.counts.subscriptions--
  }

  private add(subscription: Subscription): void {
    this.subscriptions.set(subscription.id, subscription)
    this.filterValues += countValues(subscription.filters)
    this.context.index.add(subscription)
    this.context.counts.subscriptions++
  }

  private async query(scope: ReadScope, filters: readonly Filter[], caller: Caller): Promise<Page> {
    const { policy, storage } = this.context
    const limited = filters.map(filter => withFields(filter, { limit: limitOf(filter, policy.limits()) }))
    const ranked = limited.map(filter => (filter.search ? policy.rankedSearch(scope, filter) : undefined))
    if (ranked.some(page => page !== undefined)) {
      return joinPages(
        await Promise.all(limited.map((filter, at) => ranked[at] ?? storage.events.query(scope, [filter], caller))),
      )
    }
    const page = await storage.events.query(scope, limited, caller)
    if (page.events.length === 0 && this.peer.visitor.pubkeys.length === 0 && filters.every(({ ids }) => ids)) {
      // An empty answer would tell the client that the event is not here, and it would never try AUTH.
      const { events } = await storage.events.query({ ...scope, labels: 'all' }, limited, caller)
      if (events.length > 0 && (await storage.events.count(scope, filters, caller)) === 0) {
        throw new Refusal('auth-required', 'this event is private; answer the AUTH challenge to read it')
      }
    }
    return page
  }

  private admitFilters(values: readonly unknown[]): Filter[] {
    const { policy } = this.context
    const most = policy.limits().max_filters_per_subscription
    if (values.length === 0) throw new Refusal('invalid', 'at least one filter must follow the subscription id')
    if (values.length > most)
      throw new Refusal('too-large', `there are ${values.length} filters, and the limit is ${most}`)
    const filters = values.map(parseFilter)
    policy.checkRead(this.peer.visitor, filters)
    return filters
  }

  private checkRoom(filters: readonly Filter[]): void {
    const { max_subscriptions_per_client: most, max_total_subscriptions } = this.context.policy.limits()
    if (this.subscriptions.size >= most) {
      throw new Refusal('rate-limited', `a connection may have ${most} subscriptions; close one first`)
    }
    if (this.filterValues + countValues(filters) > FILTER_VALUES_PER_SOCKET) {
      throw new Refusal(
        'rate-limited',
        `the open filters of a connection may list ${FILTER_VALUES_PER_SOCKET} values; close some`,
      )
    }
    if (this.context.counts.subscriptions >= max_total_subscriptions) {
      throw new Refusal('rate-limited', 'the relay has as many subscriptions as it allows; try again later')
    }
  }
}

/** Keeps the order of each page. */
function joinPages(pages: readonly Page[]): Page {
  const byId = new Map(pages.flatMap(({ events }) => events.map(event => [event.id, event] as const)))
  return { events: [...byId.values()], hasMore: pages.some(({ hasMore }) => hasMore) }
}

/** A filter that lists ids has said how many events it wants. */
function limitOf(filter: Filter, { default_limit, max_limit }: RelayLimits): number {
  return Math.min(filter.limit ?? Math.max(default_limit, filter.ids?.length ?? 0), max_limit)
}

function countValues(filters: readonly Filter[]): number {
  let count = 0
  for (const filter of filters) {
    count += (filter.ids?.length ?? 0) + (filter.authors?.length ?? 0) + (filter.kinds?.length ?? 0)
    for (const [, values] of tagConditions(filter)) count += values.length
  }
  return count
}
