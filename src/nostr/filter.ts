import { isJsonObject, isKind, isStringList, isWholeNumber } from './event.ts'
import { isHex64 } from './hex.ts'
import { Refusal } from './refusal.ts'
import { searchTerms, wordsOf } from './search.ts'
import type { Filter, NostrEvent } from './types.ts'

export type EventMatcher = (event: NostrEvent) => boolean
export type TagCondition = [letter: string, values: string[]]

const TAG_FIELD = /^#[a-zA-Z]$/
const LONGEST_SEARCH = 1000

/** A copy of a filter's known fields, once their shape is right. A field that is null counts as absent. */
export function parseFilter(value: unknown): Filter {
  if (!isJsonObject(value)) throw new Refusal('invalid', 'a filter must be a JSON object')
  const filter: Filter = {}
  for (const field of Object.keys(value)) {
    const given = value[field]
    if (given !== null && given !== undefined) copyField(filter, field, given)
  }
  return filter
}

function copyField(filter: Filter, field: string, given: unknown): void {
  switch (field) {
    case 'ids':
    case 'authors':
    case '#e':
    case '#p':
      if (!Array.isArray(given) || !given.every(isHex64))
        throw badField(field, 'a list of 64 lowercase hex characters each')
      filter[field] = given
      return
    case 'kinds':
      if (!Array.isArray(given) || !given.every(isKind))
        throw badField(field, 'a list of whole numbers from 0 to 65535')
      filter.kinds = given
      return
    case 'since':
    case 'until':
    case 'limit':
      if (!isWholeNumber(given)) throw badField(field, 'a whole number, zero or more')
      filter[field] = given
      return
    case 'search':
      if (typeof given !== 'string' || given.length > LONGEST_SEARCH) {
        throw badField(field, `a string of at most ${LONGEST_SEARCH} characters`)
      }
      filter.search = given
      return
  }
  if (!isTagField(field)) return
  if (!TAG_FIELD.test(field)) throw badField(field.slice(0, 40), 'a tag of one letter, as no others are indexed')
  if (!isStringList(given)) throw badField(field, 'a list of strings')
  filter[field] = given
}

function isTagField(field: string): field is `#${string}` {
  return field.startsWith('#')
}

function badField(name: string, shape: string): Refusal {
  return new Refusal('invalid', `the filter's ${name} must be ${shape}`)
}

/** A copy with some fields changed. A spread that adds a field makes V8 build a new hidden class on every call. */
export function withFields<Given extends Filter, Fields extends Partial<Given>>(
  filter: Given,
  fields: Fields,
): Omit<Given, keyof Fields> & Fields {
  return Object.assign({}, filter, fields)
}

/** Each tag that a filter asks for, by its name without the `#`. */
export function tagConditions(filter: Filter): TagCondition[] {
  const conditions: TagCondition[] = []
  for (const field in filter) {
    const values = isTagField(field) ? filter[field] : undefined
    if (values) conditions.push([field.slice(1), values])
  }
  return conditions
}

/** A test for one filter, made once and run on many events. An empty list matches nothing; `limit` plays no part. */
export function compileFilter(filter: Filter): EventMatcher {
  const { since = 0, until = Infinity } = filter
  const ids = filter.ids && new Set(filter.ids)
  const authors = filter.authors && new Set(filter.authors)
  const kinds = filter.kinds && new Set(filter.kinds)
  const tags = tagConditions(filter).map(([name, values]) => ({ name, values: new Set(values) }))
  const terms = filter.search ? searchTerms(filter.search) : []

  return event => {
    if (event.created_at < since || event.created_at > until) return false
    if (kinds && !kinds.has(event.kind)) return false
    if (authors && !authors.has(event.pubkey)) return false
    if (ids && !ids.has(event.id)) return false
    for (const { name, values } of tags) {
      if (!event.tags.some(tag => tag[0] === name && tag[1] !== undefined && values.has(tag[1]))) return false
    }
    return terms.length === 0 || hasAllWords(event, terms)
  }
}

export function compileFilters(filters: readonly Filter[]): EventMatcher {
  const matchers = filters.map(compileFilter)
  return event => matchers.some(matches => matches(event))
}

// One event meets many searches, so it is split into words only once.
const wordsByEvent = new WeakMap<NostrEvent, Set<string>>()

function hasAllWords(event: NostrEvent, terms: readonly string[]): boolean {
  const words = wordsByEvent.get(event) ?? new Set(wordsOf(event.content))
  wordsByEvent.set(event, words)
  return terms.every(term => words.has(term))
}
