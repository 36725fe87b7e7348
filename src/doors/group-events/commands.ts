import type { Action } from '../../community/actions/define.ts'
import { LONGEST_REASON } from '../../community/actions/fields.ts'
import { deleteCategory } from '../../community/categories/actions.ts'
import { createChannel, deleteChannel } from '../../community/channels/actions.ts'
import { joinChannel } from '../../community/channels/join.ts'
import { addChannelMember, leaveChannel, removeChannelMember } from '../../community/channels/members.ts'
import { replaceMetadata } from '../../community/channels/metadata.ts'
import { listedChildrenOf } from '../../community/channels/tree.ts'
import { createInvite, revokeInvite } from '../../community/invites/actions.ts'
import { KIND } from '../../community/kinds.ts'
import { deleteChannelMessage } from '../../community/messages/deletion.ts'
import { replacePins } from '../../community/messages/pins.ts'
import type { Layout } from '../../community/state/model.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { hasTag, tagValue, tagValues } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'

/** Gives the action that an event asks for, and its input. `id` is the event's `h`. */
type Translation = (event: NostrEvent, id: string, layout: Layout) => [Action, Record<string, unknown>]

export const CREATE_GROUP = 9007

export const COMMANDS: Record<number, Translation> = {
  9000(event, id) {
    const [pubkey, ...roles] = onlyTag(event, 'p')
    return [addChannelMember, { id, pubkey, isAdmin: roles.includes('admin'), reason: reasonOf(event) }]
  },
  9001: (event, id) => [removeChannelMember, { id, pubkey: onlyTag(event, 'p')[0], reason: reasonOf(event) }],
  9002: (event, id, layout) => [
    replaceMetadata,
    { id, ...metadataOf(event), children: childrenIn(event, id, layout), reason: reasonOf(event) },
  ],
  9005: (event, id) => [deleteChannelMessage, { id, messageId: onlyTag(event, 'e')[0], reason: reasonOf(event) }],
  [CREATE_GROUP]: (event, id) => [createChannel, { id, ...newChannelOf(event, id), join: true }],
  [KIND.groupDeleted]: (event, id, { categories }) => [
    categories.has(id) ? deleteCategory : deleteChannel,
    { id, reason: reasonOf(event) },
  ],
  [KIND.groupInvite](event, id) {
    const expiration = tagValue(event, 'expiration')
    const expiresAt = expiration === undefined ? undefined : Number(expiration)
    return [createInvite, { channelId: id, code: onlyTag(event, 'code')[0], expiresAt }]
  },
  9010: ({ tags }, id) => [
    replacePins,
    { id, pins: tags.filter(([name]) => name === 'e' || name === 'a').map(([, target]) => target) },
  ],
  [KIND.groupJoin]: (event, id) => [joinChannel, { id, code: filledTag(event, 'code'), message: reasonOf(event) }],
  9022: (_, id) => [leaveChannel, { id }],
  // Chachi's way to revoke an invite.
  [KIND.deletion]: event => [revokeInvite, { code: onlyTag(event, 'code')[0], reason: reasonOf(event) }],
}

function metadataOf(event: NostrEvent): Record<string, unknown> {
  if (tagValues(event, 'parent').length > 1) throw new Refusal('invalid', 'a group has at most one parent tag')
  const texts = ['name', 'about', 'picture', 'banner', 'parent'].map(name => [name, filledTag(event, name)] as const)
  const flags = ['private', 'restricted', 'hidden', 'closed'].map(name => [name, hasTag(event, name)] as const)
  return { ...Object.fromEntries(texts), ...Object.fromEntries(flags) }
}

/** Of each tag that it does not know, Flotilla sends back the first alone. So the first child stands for all. */
function childrenIn(event: NostrEvent, id: string, layout: Layout): string[] {
  const named = tagValues(event, 'child')
  const present = listedChildrenOf(layout, id).map(child => child.id)
  return named.length === 1 && named[0] === present[0] ? present : named
}

/** A 9002 usually follows. Flags that come here already hold, so a private room is never open in between. */
function newChannelOf(event: NostrEvent, id: string): Record<string, unknown> {
  const permissionFor = (flag: string): string => (hasTag(event, flag) ? 'members' : 'everyone')
  return {
    name: (filledTag(event, 'name') ?? id).slice(0, 100).replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-'),
    description: filledTag(event, 'about'),
    readPermission: permissionFor('private'),
    writePermission: permissionFor('restricted'),
    hidden: hasTag(event, 'hidden'),
    closed: hasTag(event, 'closed'),
  }
}

/** The values of a tag that must be there once: one event is one change. */
export function onlyTag({ kind, tags }: NostrEvent, name: string): [string, ...string[]] {
  const [[, value, ...rest] = [], ...others] = tags.filter(tag => tag[0] === name)
  if (!value || others.length > 0) throw new Refusal('invalid', `kind ${kind} needs exactly one ${name} tag`)
  return [value, ...rest]
}

/** Clients send an empty tag for a field that was left blank. */
function filledTag(event: NostrEvent, name: string): string | undefined {
  return tagValue(event, name) || undefined
}

function reasonOf({ content }: NostrEvent): string | undefined {
  return content.slice(0, LONGEST_REASON).replace(/[\0\p{Cs}]/gu, '') || undefined
}
