import { createContext } from '../../community/actions/change-context.ts'
import { routeOf } from '../../community/actions/describe.ts'
import { rankOf } from '../../community/standing.ts'
import { FEATURES } from '../../features/list.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { DoorParts } from '../parts.ts'
import { callerOf, type App, type HttpContext } from './context.ts'
import { identify } from './identity.ts'

/** The routes of features that are not JSON actions. */
export function mountEndpoints(app: App, parts: DoorParts): void {
  const { instance, runner, site } = parts
  for (const endpoint of FEATURES.flatMap(feature => feature.endpoints ?? [])) {
    const { method, path } = routeOf(endpoint)
    app.on(method, path, c => {
      const { community, address } = c.env
      if (method !== 'GET') refuseActionOptions(c)
      return endpoint.handle({
        instance,
        runner,
        site,
        community,
        request: c.req.raw,
        params: c.req.param(),
        identify: bodyHash => identify(parts, c, { bodyHash, isWrite: method !== 'GET' }),
        callerOf: pubkey => callerOf(c, pubkey),
        contextOf(pubkey) {
          const actor = { pubkey, address, rank: rankOf(community, pubkey) }
          return createContext({ instance, site, community, actor, door: 'rest' })
        },
      })
    })
  }
}

/** Ignoring one would make a real change, or one in another community. */
function refuseActionOptions({ req }: HttpContext): void {
  const option = ['dryRun', 'serverId'].find(name => ![undefined, 'false'].includes(req.query(name)))
  if (option) throw new Refusal('invalid', `${option}: this route does not take it`)
}
