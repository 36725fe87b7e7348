import type { NostrEvent } from '../../nostr/types.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import { VANISH_KIND } from '../vanish.ts'
import type { GatewayOptions } from './context.ts'

/** A request to vanish that names the gateway means nothing to the upstream, so the gateway hides what it covers. */
export class Vanished {
  private readonly until = new Map<string, number>()

  static async load({ local, policy }: GatewayOptions): Promise<Vanished> {
    const vanished = new Vanished()
    const { events } = await local.events.query(unrestrictedScope(policy.communityId), [{ kinds: [VANISH_KIND] }])
    for (const { json } of events) vanished.note(JSON.parse(json) as NostrEvent)
    return vanished
  }

  note({ kind, pubkey, created_at }: NostrEvent): void {
    if (kind === VANISH_KIND) this.until.set(pubkey, Math.max(created_at, this.until.get(pubkey) ?? 0))
  }

  covers({ pubkey, created_at }: NostrEvent): boolean {
    return this.until.size > 0 && created_at <= (this.until.get(pubkey) ?? -1)
  }
}
