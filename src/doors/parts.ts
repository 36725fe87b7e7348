import type { Site } from '../community/actions/define.ts'
import type { Runner } from '../community/actions/runner.ts'
import type { Instance } from '../community/instance.ts'
import type { RelayStats } from '../relay/hub.ts'
import type { Verifier } from '../relay/verifier.ts'
import type { Addresses } from './http/addresses.ts'

/** What every door is given. */
export interface DoorParts {
  instance: Instance
  runner: Runner
  site: Site
  verifier: Verifier
  addresses: Addresses
  relayStats: () => RelayStats
}
