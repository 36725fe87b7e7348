import type { Feature } from '../feature.ts'
import { indexer } from './indexer.ts'
import { searchByMeaning } from './search.ts'

export const semantic: Feature = {
  actions: [],
  jobs: [{ name: 'index messages', everyMs: 1000, run: async ({ site }) => site.service(indexer).nudge() }],
  search: searchByMeaning,
}
