import { RepeatedCommand, type Caller } from '../../community/actions/runner.ts'
import { groupExists } from '../../community/channels/actions.ts'
import { isListedFor } from '../../community/channels/find.ts'
import { alreadyAMember } from '../../community/channels/join.ts'
import { communityObstacle } from '../../community/gates.ts'
import { KIND } from '../../community/kinds.ts'
import { isSeated } from '../../community/standing.ts'
import type { Community } from '../../community/state/model.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { hasTag } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { CommandDoor, SocketCall } from '../commands.ts'
import { COMMANDS, CREATE_GROUP, onlyTag } from './commands.ts'

function takes(event: NostrEvent): boolean {
  return event.kind === KIND.deletion ? hasTag(event, 'h') && hasTag(event, 'code') : event.kind in COMMANDS
}

async function run({ runner, community, visitor }: SocketCall, event: NostrEvent): Promise<string> {
  const { kind, pubkey } = event
  // The write rule asks this of every command but the kind 5.
  if (!visitor.pubkeys.includes(pubkey)) {
    throw new Refusal(visitor.pubkeys.length === 0 ? 'auth-required' : 'restricted', 'this needs AUTH as its author')
  }
  const [id] = onlyTag(event, 'h')
  // Flotilla starts every edit with a 9007, also for a channel's admin, who may not create one.
  if (kind === CREATE_GROUP && isKnownTo(community, pubkey, id)) throw groupExists()
  const command = COMMANDS[kind]?.(event, id, community.layout)
  if (!command) throw new Error(`kind ${kind} is no group command`)

  const [action, input] = command
  const caller: Caller = { community, pubkey, address: visitor.address, door: 'group-event', cause: event }
  try {
    const result = await runner.run(action, caller, input)
    if (isPending(result)) throw new Refusal('restricted', 'your request to join is pending; an admin will decide')
    return ''
  } catch (error) {
    if (!(error instanceof RepeatedCommand) || kind === CREATE_GROUP) throw error
    // OK true would tell the sender of a 9021 that they are in.
    if (kind === KIND.groupJoin) throw isSeated(community, pubkey, id) ? alreadyAMember() : error
    return error.reason
  }
}

function isKnownTo(community: Community, pubkey: string, id: string): boolean {
  if (communityObstacle(community, pubkey, 'read')) return false
  const channel = community.layout.channels.get(id)
  return channel ? isListedFor(community, pubkey, channel) : community.layout.categories.has(id)
}

/** The request has been stored by then, so that its sender can read it back. */
function isPending(result: unknown): boolean {
  return (result as { status?: unknown }).status === 'pending'
}

/** NIP-29's commands. */
export const groupDoor: CommandDoor = { takes, run }
