import { mayUse } from '../../community/actions/authorise.ts'
import { NOBODY } from '../../community/gates.ts'
import { isAtLeast } from '../../community/ranks.ts'
import { rankOf } from '../../community/standing.ts'
import type { Community } from '../../community/state/model.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { readBody } from '../../runtime/request-body.ts'
import { hashOfBody, parseJsonBody } from '../http/body.ts'
import { callerOf, type App } from '../http/context.ts'
import { identify } from '../http/identity.ts'
import { describeRelay } from '../nip11.ts'
import type { DoorParts } from '../parts.ts'
import { asksForDryRun, communityOf } from '../rest/input.ts'
import { PEOPLE_METHODS } from './people-methods.ts'
import { RULE_METHODS } from './rule-methods.ts'

export const METHODS = new Map(Object.entries({ ...PEOPLE_METHODS, ...RULE_METHODS }))

export function mountNip86(app: App, parts: DoorParts): void {
  app.post('/', async c => {
    const body = await readBody(c.req.raw)
    const call = parseJsonBody(body)
    const name = typeof call.method === 'string' ? call.method : ''
    const params = call.params ?? []
    const method = METHODS.get(name)
    const isWrite = method !== undefined && method.action.mode !== 'query'
    const pubkey = await identify(parts, c, { bodyHash: hashOfBody(body), isWrite })
    if (pubkey === NOBODY) throw new Refusal('auth-required', 'NIP-86 needs a NIP-98 token')
    const community = communityOf(parts, c, c.req.query('serverId'))

    if (name === 'supportedmethods') return c.json({ result: supportedMethods(community, pubkey) })
    if (name === 'getinfo') return c.json({ result: await describeRelay(parts, community) })
    if (!method) throw new Refusal('invalid', `there is no method ${JSON.stringify(name)}; supportedmethods lists them`)
    if (!Array.isArray(params)) throw new Refusal('invalid', 'params: must be a list')
    // Clients fill the places of optional parameters with null.
    const input = method.input(params.map((param: unknown) => param ?? undefined))
    const caller = { ...callerOf(c, pubkey, 'nip86'), community }
    if (asksForDryRun(c)) return c.json(await parts.runner.rehearse(method.action, caller, input))
    return c.json({ result: method.result(await parts.runner.run(method.action, caller, input)) })
  })
}

/** Clients take any method at all to mean that the caller is on staff. */
function supportedMethods(community: Community, pubkey: string): string[] {
  if (!isAtLeast(rankOf(community, pubkey), 'mod')) return []
  const usable = [...METHODS].filter(([, { action, needs }]) => mayUse(community, pubkey, needs ?? action.needs))
  return ['getinfo', ...usable.map(([name]) => name)]
}
