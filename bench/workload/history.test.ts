import { matchFilter, verifyEvent } from 'nostr-tools'
import { describe, expect, it } from 'vitest'
import { generateQuerySets } from './filters.ts'
import { generateHistory } from './history.ts'

const shape = { seed: 1, eventCount: 300, endsAt: 1_700_000_000 }
const history = generateHistory(shape)

describe('the generated history', () => {
  it('depends on the seed alone', () => {
    expect(generateHistory(shape)).toEqual(history)
    expect(generateHistory({ ...shape, seed: 2 })).not.toEqual(history)
  })

  it('is signed as an independent verifier expects', () => {
    expect(history.slice(0, 40).every(event => verifyEvent({ ...event }))).toBe(true)
  })

  it('gives each event its own time', () => {
    expect(new Set(history.map(event => event.created_at)).size).toBe(shape.eventCount)
  })

  it('holds an answer to every query, so that none is cheap by being empty', () => {
    const filters = generateQuerySets(history, shape.seed).flatMap(({ checked }) => checked)
    expect(filters.filter(filter => !history.some(event => matchFilter(filter, event)))).toEqual([])
  })
})
