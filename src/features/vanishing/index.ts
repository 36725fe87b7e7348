import type { Feature } from '../feature.ts'
import { sweeper } from './sweeper.ts'

/** The store deletes the events of a key that asks to vanish (NIP-62). This deletes what else it has left here. */
export const vanishing: Feature = {
  actions: [],
  jobs: [{ name: 'delete what vanished keys left', everyMs: 1000, run: ({ site }) => site.service(sweeper).catchUp() }],
}
