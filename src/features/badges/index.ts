import type { Feature } from '../feature.ts'
import { imageEndpoint } from './built-in.ts'
import { followBadges } from './follow.ts'
import { forwarder } from './forwarder.ts'
import { inboxActions } from './inbox.ts'
import { issuingActions } from './issuing.ts'
import { validateKey } from './keys.ts'
import { profileActions } from './profile.ts'
import { readingActions } from './reading.ts'
import { roleActions } from './roles.ts'
import { templateActions } from './templates.ts'

export const badges: Feature = {
  actions: [
    validateKey,
    ...templateActions,
    ...issuingActions,
    ...readingActions,
    ...roleActions,
    ...inboxActions,
    ...profileActions,
  ],
  endpoints: [imageEndpoint],
  jobs: [
    { name: 'follow badges with roles', everyMs: 500, run: ({ site }) => site.service(followBadges).catchUp() },
    { name: 'send to peer relays', everyMs: 1000, run: ({ site }) => site.service(forwarder).flush() },
  ],
  nips: [58],
}
