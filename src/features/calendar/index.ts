import type { Feature } from '../feature.ts'
import { adminActions } from './admin.ts'
import { feedActions, feedEndpoint } from './feed.ts'
import { readingActions } from './reading.ts'
import { writingActions } from './writing.ts'

export const calendar: Feature = {
  actions: [...readingActions, ...writingActions, ...adminActions, ...feedActions],
  endpoints: [feedEndpoint],
  nips: [52],
}
