import type { Feature } from '../feature.ts'
import { feedActions } from './actions.ts'
import { pollFeeds } from './poll.ts'

export const feeds: Feature = { actions: feedActions, jobs: [pollFeeds], nips: [48] }
