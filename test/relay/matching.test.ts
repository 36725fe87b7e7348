import { it } from 'vitest'
import { startHall } from '../support/hall.ts'
import { ENGINES } from '../support/storage.ts'
import { compareWithNaiveMatcher } from './naive-matcher.ts'

it.each(ENGINES)('answers as a naive matcher does, stored and live, on %s', async engine => {
  await compareWithNaiveMatcher(await startHall({ engine, open: true }), 30)
})
