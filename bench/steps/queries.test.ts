import { describe, expect, it } from 'vitest'
import { describeDifferences, type QueryResult } from './queries.ts'

const ours: QueryResult = { name: 'tag', perSecond: 100, answers: ['a,b', 'c'], eventsReturned: 3 }

describe('comparing two relays', () => {
  it('ignores speed', () => {
    expect(describeDifferences(ours, { ...ours, perSecond: 1 })).toEqual([])
  })

  it('reports different events and different totals', () => {
    expect(describeDifferences(ours, { ...ours, answers: ['a,b', 'd'], eventsReturned: 4 })).toEqual([
      'tag: 1 of 2 answers hold different events.',
      'tag: one returned 3 events, the other 4.',
    ])
  })
})
