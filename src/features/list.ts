import type { Action } from '../community/actions/define.ts'
import { COMMUNITY_ACTIONS } from '../community/actions/list.ts'
import type { Feature } from './feature.ts'
import { badges } from './badges/index.ts'
import { calendar } from './calendar/index.ts'
import { did } from './did/index.ts'
import { feeds } from './feeds/index.ts'
import { identities } from './identities/index.ts'
import { media } from './media/index.ts'
import { payments } from './payments/index.ts'
import { retention } from './retention/index.ts'
import { semantic } from './semantic/index.ts'
import { vanishing } from './vanishing/index.ts'
import { wallets } from './wallets/index.ts'

export const FEATURES: readonly Feature[] = [
  badges,
  calendar,
  media,
  did,
  identities,
  feeds,
  semantic,
  payments,
  wallets,
  retention,
  vanishing,
]

/** Every operation. REST, OpenAPI, the CLI, MCP and the typed client are derived from this list. */
export const ACTIONS: readonly Action[] = [...COMMUNITY_ACTIONS, ...FEATURES.flatMap(feature => feature.actions)]
