import { decrypt, encrypt } from 'nostr-tools/nip44'
import { KIND } from '../../community/kinds.ts'
import { placementOf } from '../../community/read-rule.ts'
import { useOnce } from '../../community/security/used-tokens.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValues } from '../../nostr/tags.ts'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { CommandDoor, SocketCall } from '../commands.ts'
import { translate } from './translate.ts'

const FRESH_SECONDS = 300
/** What every NIP-44 library can decrypt. */
const LARGEST_ANSWER = 65_535

/** Kind 23456. The command is neither stored nor passed on, and its answer is for the sender alone. */
export const adminDoor: CommandDoor = {
  takes: (event, community) => event.kind === KIND.adminCommand && tagValues(event, 'p').includes(community.pubkey),

  async run(call, event) {
    const { instance, site, community, visitor } = call
    const age = Math.abs(unixNow() - event.created_at)
    if (age > FRESH_SECONDS) {
      throw new Refusal(
        'invalid',
        `this command is ${age} seconds off the server's clock; check yours and sign it anew`,
      )
    }
    const key = community.conversationKey(event.pubkey)
    const text = open(event, key)
    if (!(await useOnce(instance, event.id, event.created_at + 2 * FRESH_SECONDS))) {
      site.alerts.raise(community, 'replay_attempt', visitor.address, 'admin event')
      throw new Refusal('duplicate', 'this command has already run')
    }

    const content = encrypt(await outcomeOf(call, event, text), key)
    const tags = [
      ['p', event.pubkey],
      ['e', event.id],
    ]
    const answer = community.sign({ kind: KIND.adminAnswer, created_at: unixNow(), tags, content })
    // Past the ingest pipeline, whose limits are for clients.
    const placement = placementOf(community, answer)
    instance.storage.bus.publish({
      communityId: community.id,
      event: answer,
      json: JSON.stringify(answer),
      ...placement,
    })
    return ''
  },
}

function open({ content }: NostrEvent, key: Uint8Array): string {
  try {
    return decrypt(content, key)
  } catch {
    throw new Refusal('invalid', "a command must be encrypted to the relay's key with NIP-44")
  }
}

async function outcomeOf({ runner, community, visitor }: SocketCall, event: NostrEvent, text: string): Promise<string> {
  try {
    const [action, input] = translate(text)
    const caller = { community, pubkey: event.pubkey, address: visitor.address, door: 'admin-event' } as const
    const success = { status: 'success', action: action.name }
    const answer = JSON.stringify({ ...success, result: await runner.run(action, caller, input) })
    if (Buffer.byteLength(answer) <= LARGEST_ANSWER) return answer
    if (action.mode !== 'query') return JSON.stringify(success)
    throw new Refusal('too-large', 'the result does not fit in one answer; ask for less, with limit and offset')
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    return JSON.stringify({ status: 'error', code: error.code, error: error.message.slice(0, 2000) })
  }
}
