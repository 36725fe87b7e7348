import { tagConditions } from '../nostr/filter.ts'
import type { Filter, NostrEvent } from '../nostr/types.ts'

type Key = string | number
type Place = [field: string, keys: readonly Key[]]

export interface Indexed {
  readonly filters: readonly Filter[]
}

/** Bounds the filing that one event may have to wait for. */
const MOST_UNFILED_KEYS = 4000

/** Narrows all open subscriptions to the few that an event might match. Each filter is filed under one of its fields. */
export class SubscriptionIndex<T extends Indexed> {
  /** By field (`ids`, `authors`, `kinds`, a tag's letter, or `any`), and then by value. */
  private readonly fields = new Map<string, Map<Key, Set<T>>>()
  /** Most subscriptions close right after their history, so filing waits until an event comes. */
  private readonly unfiled = new Map<T, Place[]>()
  private unfiledKeys = 0

  add(subscription: T): void {
    const places = subscription.filters.map(narrowestField)
    this.unfiled.set(subscription, places)
    this.unfiledKeys += countKeys(places)
    if (this.unfiledKeys > MOST_UNFILED_KEYS) this.fileAll()
  }

  remove(subscription: T): void {
    this.unfiledKeys -= countKeys(this.unfiled.get(subscription) ?? [])
    if (this.unfiled.delete(subscription)) return
    for (const [field, keys] of subscription.filters.map(narrowestField)) {
      const shelves = this.fields.get(field)
      for (const key of keys) {
        const shelf = shelves?.get(key)
        if (shelf?.delete(subscription) && shelf.size === 0) shelves?.delete(key)
      }
    }
  }

  /** Every subscription that matches is among these, once. */
  candidates(event: NostrEvent): Iterable<T> {
    if (this.unfiled.size > 0) this.fileAll()
    const found = new Set<Set<T>>()
    const look = (field: string, key: Key): void => {
      const shelf = this.fields.get(field)?.get(key)
      if (shelf) found.add(shelf)
    }
    look('any', '')
    look('ids', event.id)
    look('authors', event.pubkey)
    look('kinds', event.kind)
    for (const [name, value] of event.tags) {
      if (name?.length === 1 && value !== undefined) look(name, value)
    }
    const shelves = [...found]
    return shelves.length > 1 ? new Set(shelves.flatMap(shelf => [...shelf])) : (shelves[0] ?? [])
  }

  private fileAll(): void {
    for (const [subscription, places] of this.unfiled) {
      for (const [field, keys] of places) {
        const shelves = this.fields.get(field) ?? new Map<Key, Set<T>>()
        this.fields.set(field, shelves)
        for (const key of keys) shelves.set(key, (shelves.get(key) ?? new Set<T>()).add(subscription))
      }
    }
    this.unfiled.clear()
    this.unfiledKeys = 0
  }
}

function countKeys(places: readonly Place[]): number {
  return places.reduce((sum, [, keys]) => sum + keys.length, 0)
}

function narrowestField(filter: Filter): Place {
  if (filter.ids) return ['ids', filter.ids]
  const [tag] = tagConditions(filter).sort(([, a], [, b]) => a.length - b.length)
  if (tag) return tag
  if (filter.authors) return ['authors', filter.authors]
  if (filter.kinds) return ['kinds', filter.kinds]
  return ['any', ['']]
}
