import { mayUse } from '../../community/actions/authorise.ts'
import type { Caller } from '../../community/actions/runner.ts'
import { acceptInvite, createInvite } from '../../community/invites/actions.ts'
import { KIND } from '../../community/kinds.ts'
import { joinCommunity, leaveCommunity } from '../../community/members/self-service.ts'
import { rankOf } from '../../community/standing.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue } from '../../nostr/tags.ts'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { CommandDoor, SocketCall } from '../commands.ts'

const CLOCK_SLACK_SECONDS = 600
const CLAIM_LIFE_SECONDS = 7 * 86_400
const ALREADY_A_MEMBER = 'duplicate: you are already a member of this relay'

function callerOf({ community, visitor }: SocketCall, pubkey: string): Caller {
  return { community, pubkey, address: visitor.address, door: 'membership-event' }
}

async function join(call: SocketCall, event: NostrEvent): Promise<string> {
  const { community, runner } = call
  const caller = callerOf(call, event.pubkey)
  const code = tagValue(event, 'claim')?.trim()
  try {
    const { joined } = code
      ? await runner.run(acceptInvite, caller, { code })
      : await runner.run(joinCommunity, caller, {})
    return joined ? `info: welcome to ${community.settings.relay_name}` : ALREADY_A_MEMBER
  } catch (error) {
    const isBadClaim = error instanceof Refusal && (error.code === 'restricted' || error.code === 'invalid')
    if (!isBadClaim) throw error
    // Clients send the claim that they joined with each time they connect, long after it was revoked.
    if (rankOf(community, event.pubkey)) return ALREADY_A_MEMBER
    throw error.code === 'invalid' ? new Refusal('restricted', 'that is an invalid invite code') : error
  }
}

async function leave(call: SocketCall, event: NostrEvent): Promise<string> {
  await call.runner.run(leaveCommunity, callerOf(call, event.pubkey), {})
  return ''
}

async function issueClaim(call: SocketCall, pubkey: string): Promise<NostrEvent[]> {
  const now = unixNow()
  const { code } = await call.runner.run(createInvite, callerOf(call, pubkey), { expiresAt: now + CLAIM_LIFE_SECONDS })
  return [call.community.sign({ kind: KIND.claim, created_at: now, content: '', tags: [['-'], ['claim', code]] })]
}

/** NIP-43: joining, leaving and asking for an invite. */
export const membershipDoor: CommandDoor = {
  takes: ({ kind }) => kind === KIND.join || kind === KIND.leave,
  async run(call, event) {
    const skew = Math.abs(unixNow() - event.created_at)
    if (skew > CLOCK_SLACK_SECONDS)
      throw new Refusal('invalid', `this request is ${skew} seconds off; check your clock`)
    return event.kind === KIND.join ? join(call, event) : leave(call, event)
  },
  onRequest: {
    asks: ({ kinds, limit }) => limit !== 0 && kinds?.includes(KIND.claim) === true,
    make(call) {
      const inviter = call.visitor.pubkeys.find(pubkey => mayUse(call.community, pubkey, createInvite.needs))
      return inviter === undefined ? undefined : issueClaim(call, inviter)
    },
  },
}
