import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { ENGINES } from '../support/storage.ts'
import { useStore } from './fixtures.ts'
import { ReferenceStore } from './reference.ts'
import { expectSameAnswers, scenario } from './scenario.ts'

describe.each(ENGINES)('the event store on %s', engine => {
  const store = useStore(engine)

  it('agrees with a naive reference', async () => {
    let nonEmptyPages = 0
    const agrees = fc.asyncProperty(scenario, async ({ batches, reads }) => {
      store.communityId++
      const reference = new ReferenceStore()
      for (const batch of batches) {
        const outcomes = await Promise.all(batch.map(({ event, audience }) => store.save(event, { audience })))
        expect(outcomes).toEqual(batch.map(({ event, audience }) => reference.save(event, audience)))
      }
      for (const [filters, labels] of reads) {
        const scope = store.scope({ labels: new Set(labels) })
        if ((await expectSameAnswers(store.storage.events, reference, scope, filters)) > 0) nonEmptyPages++
      }
    })
    await fc.assert(agrees, { seed: 4, numRuns: 40, endOnFailure: true })
    expect(nonEmptyPages).toBeGreaterThan(300)
  })
})
