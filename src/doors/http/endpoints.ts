import { createContext } from '../../community/actions/change-context.ts'
import { routeOf } from '../../community/actions/describe.ts'
import { rankOf } from '../../community/standing.ts'
import { FEATURES } from '../../features/list.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { DoorParts } from '../parts.ts'
import { asksForDryRun, communityOf } from '../rest/input.ts'
import { callerOf, type App } from './context.ts'
import { identify } from './identity.ts'

/** The routes of features that are not JSON actions. */
export function mountEndpoints(app: App, parts: DoorParts): void {
  const { instance, runner, site } = parts
  for (const endpoint of FEATURES.flatMap(feature => feature.endpoints ?? [])) {
    const { method, path } = routeOf(endpoint)
    app.on(method, path, c => {
      // Ignoring it would make a real change.
      if (method !== 'GET' && asksForDryRun(c)) throw new Refusal('invalid', 'dryRun: this route does not take it')
      const { address } = c.env
      const community = communityOf(parts, c, c.req.query('serverId'))
      return endpoint.handle({
        instance,
        runner,
        site,
        community,
        request: c.req.raw,
        params: c.req.param(),
        identify: bodyHash => identify(parts, c, { bodyHash, isWrite: method !== 'GET' }),
        callerOf: pubkey => ({ ...callerOf(c, pubkey), community }),
        contextOf(pubkey) {
          const actor = { pubkey, address, rank: rankOf(community, pubkey) }
          return createContext({ instance, site, community, actor, door: 'rest' })
        },
      })
    })
  }
}
