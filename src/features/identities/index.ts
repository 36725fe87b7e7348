import type { Feature } from '../feature.ts'
import { keyActions } from './keys.ts'
import { postActions } from './posts.ts'
import { mineEvent } from './pow/action.ts'
import { readPosts } from './reading.ts'
import { streamEndpoint } from './streams/endpoint.ts'
import { streamActions } from './streams/sessions.ts'

export const identities: Feature = {
  actions: [...keyActions, ...postActions, readPosts, mineEvent, ...streamActions],
  endpoints: [streamEndpoint],
}
