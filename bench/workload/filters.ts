import type { Event, Filter } from 'nostr-tools'
import { tagValues } from './history.ts'
import { createRandom, itemAt, times } from './random.ts'

export interface QuerySet {
  name: string
  /** Run first and untimed. Their answers are compared between relays. */
  checked: Filter[]
  timed: Filter[]
}

const CHECKED_PER_SET = 200
const TIMED_PER_SET = 4_000
const PAGE = 50

/** The questions that a social client asks, drawn from what the history holds: each alone, then all mixed. */
export function generateQuerySets(history: Event[], seed: number): QuerySet[] {
  const random = createRandom(seed + 1)
  const followLists = history.filter(({ kind }) => kind === 3)
  const notes = history.filter(({ kind }) => kind === 1)
  const people = followLists.map(({ pubkey }) => pubkey)
  const topics = notes.flatMap(note => tagValues(note, 't'))
  const threadRoots = notes.flatMap(note => tagValues(note, 'e'))

  const shapes: [name: string, draw: () => Filter][] = [
    ['profile', () => ({ kinds: [0], authors: [random.pickPopular(people)] })],
    ['follow feed', () => ({ kinds: [1, 6], authors: tagValues(random.pick(followLists), 'p'), limit: PAGE })],
    ['tag', () => ({ kinds: [1], '#t': [random.pick(topics)], limit: PAGE })],
    ['thread', () => ({ kinds: [1, 6, 7], '#e': [random.pick(threadRoots)], limit: 4 * PAGE })],
    ['mention', () => ({ kinds: [1, 6, 7], '#p': [random.pickPopular(people)], limit: PAGE })],
    ['id', () => ({ ids: [...new Set(times(1 + random.below(10), () => random.pick(notes).id))] })],
  ]
  const mixed = (index: number): Filter => itemAt(shapes, index % shapes.length)[1]()
  const toSet = (name: string, draw: (index: number) => Filter, scale: number): QuerySet => ({
    name,
    checked: times(CHECKED_PER_SET, draw),
    timed: times(TIMED_PER_SET * scale, draw),
  })
  return [...shapes.map(([name, draw]) => toSet(name, draw, 1)), toSet('mixed', mixed, 5)]
}
