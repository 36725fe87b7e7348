import type { Action, Context } from '../community/actions/define.ts'
import type { Caller } from '../community/actions/runner.ts'
import type { Job, JobParts } from '../community/jobs.ts'
import type { Community } from '../community/state/model.ts'
import type { Filter } from '../nostr/types.ts'
import type { ReadScope } from '../storage/audience.ts'
import type { Page } from '../storage/types.ts'

/** All that a folder under `features/` adds to the server. Adding one touches no door. */
export interface Feature {
  actions: readonly Action[]
  endpoints?: readonly Endpoint[]
  jobs?: readonly Job[]
  /** For NIP-11 `supported_nips`. */
  nips?: readonly number[]
  /** Runs once the server listens. What it starts belongs in a service, so that it is closed. */
  start?(parts: JobParts): void | Promise<void>
  /** Answers a NIP-50 filter in its own order, best first, or gives `undefined` to leave it to the store. */
  search?(parts: JobParts, scope: ReadScope, filter: Filter): Promise<Page> | undefined
  /** More fields for the NIP-11 document. */
  describe?(parts: JobParts, community: Community): Promise<Record<string, unknown>>
}

/** A route whose form another standard fixes, such as a file, a feed or a stream. Its changes still go by actions. */
export interface Endpoint {
  /** A GET route also answers HEAD. Parameters may have a pattern, as in `/:hash{[0-9a-f]{64}}`. */
  route: `${'GET' | 'POST' | 'PUT' | 'DELETE'} /${string}`
  summary: string
  /** A thrown `Refusal` becomes the usual error. */
  handle(call: EndpointCall): Promise<Response>
}

export interface EndpointCall extends JobParts {
  request: Request
  params: Record<string, string>
  community: Community
  /** The key behind the session or NIP-98 token, or an empty string. A write passes its body's SHA-256, as hex. */
  identify: (bodyHash?: string) => Promise<string>
  /** For `runner.run`. */
  callerOf: (pubkey: string) => Caller
  /** For reading under the read rule. */
  contextOf: (pubkey: string) => Context
}
