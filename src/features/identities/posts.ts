import { Application, Metadata, ShortTextNote } from 'nostr-tools/kinds'
import { z } from 'zod'
import { defineTask, type Context, type Draft, type TaskContext } from '../../community/actions/define.ts'
import { Id, Link, Text, UnixTime } from '../../community/actions/fields.ts'
import { findEvents } from '../../community/find-events.ts'
import { addExpiration } from '../../nostr/nip40.ts'
import { profileFieldsOf } from '../../nostr/profile.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { checkDraft, findIdentity, publishAs, type Identity } from './access.ts'
import { Bits, Kind, Npub, Post, Published, TimeoutMs } from './fields.ts'
import { channelMessage } from './message.ts'
import { checkDifficulty } from './pow/miner.ts'
import { toPost } from './reading.ts'
import { spread } from './relays.ts'

const Posting = z.object({
  npub: Npub,
  powBits: Bits.optional(),
  timeoutMs: TimeoutMs,
  expiresAt: UnixTime.optional().describe('When relays should drop the event (NIP-40), in Unix seconds'),
})

const Note = Posting.extend({
  content: z.string().min(1).describe('The text'),
  channelId: Id.optional().describe('Post in this channel; the message then stays on this relay'),
  title: Text(200).optional().describe('The title, in a forum'),
})

const Addressed = Posting.extend({
  dTag: Text(1000).describe('The `d` tag'),
  payload: z.json().describe('The content. Anything but a string is written as JSON'),
  kind: Kind.default(Application),
})

const updateProfile = defineTask({
  name: 'identities.profile',
  summary: "Set an identity's profile; fields left out stay as they are",
  route: 'POST /profile/update',
  needs: 'member',
  input: Posting.omit({ expiresAt: true }).extend({
    name: Text(100).min(1).describe('The name that clients show'),
    about: Text(5000).optional().describe('A description'),
    picture: Link.or(z.literal('')).optional().describe('URL of a picture; empty removes it'),
  }),
  output: Published,
  plan: (context, input) => planPost(context, input, { kind: Metadata, tags: [] }),
  async run(context, { npub, powBits, timeoutMs, ...fields }) {
    const [last] = await latestOf(context, npub, Metadata, 1)
    const content = JSON.stringify({ ...profileFieldsOf(last), ...fields, bot: true })
    return post(context, { npub, powBits, timeoutMs }, { kind: Metadata, tags: [], content })
  },
})

const postNote = defineTask({
  name: 'identities.post',
  summary: 'Post a note or a channel message as an identity',
  route: 'POST /post/note',
  needs: 'member',
  secrets: ['content', 'title'],
  input: Note,
  output: Published.extend({ latestEvents: z.array(Post).describe("The identity's last ten of this kind") }),
  plan: (context, input) => planPost(context, input, noteOf(context, input)),
  async run(context, input) {
    const draft = noteOf(context, input)
    const published = await post(context, input, draft)
    const latest = await latestOf(context, input.npub, draft.kind, 10)
    // Within one second the store orders by id, and this one is known to be the last.
    latest.sort((a, b) => Number(b.id === published.id) - Number(a.id === published.id))
    return { ...published, latestEvents: latest.map(toPost) }
  },
})

const publishAction = defineTask({
  name: 'identities.publish',
  summary: 'Publish an event of any kind with a d tag as an identity',
  route: 'POST /action',
  needs: 'member',
  secrets: ['payload'],
  input: Addressed,
  output: Published,
  plan: (context, input) => planPost(context, input, addressedOf(input)),
  run: (context, input) => post(context, input, addressedOf(input)),
})

const broadcast = defineTask({
  name: 'identities.broadcast',
  summary: "Send a signed event to this relay and to the identities' other relays",
  route: 'POST /post/broadcast',
  needs: 'member',
  unaudited: true,
  input: z.object({ event: z.record(z.string(), z.unknown()).describe('A signed event'), timeoutMs: TimeoutMs }),
  output: Published,
  plan: async ({ site }, { event }) => [`event ${(await site.verify(event)).id}`],
  run: async (context, { event, timeoutMs }) =>
    spread(context, context.actor, await context.site.verify(event), { timeoutMs }),
})

function latestOf({ events, scope }: Context, author: string, kind: number, limit: number): Promise<NostrEvent[]> {
  return findEvents(events, scope(), [{ authors: [author], kinds: [kind], limit }])
}

function noteOf({ community }: Context, { content, channelId, title }: z.infer<typeof Note>): Draft {
  return channelId ? channelMessage(community, channelId, content, title) : { kind: ShortTextNote, tags: [], content }
}

function addressedOf({ kind, dTag, payload }: z.infer<typeof Addressed>): Draft {
  return { kind, tags: [['d', dTag]], content: typeof payload === 'string' ? payload : JSON.stringify(payload) }
}

async function planPost(context: Context, input: z.infer<typeof Posting>, draft: Draft): Promise<string[]> {
  const { community, actor } = context
  const { npub, powBits = 0, expiresAt = Infinity } = input
  const identity = await findIdentity(context, npub)
  if (expiresAt <= unixNow()) throw new Refusal('invalid', 'expiresAt: is in the past')
  checkDifficulty(community.settings, powBits)
  checkDraft(community, [actor.pubkey, npub], draft)
  return [`an event of kind ${draft.kind} by ${identity.npub}`]
}

async function post(
  context: TaskContext,
  { npub, powBits, timeoutMs, expiresAt }: z.infer<typeof Posting>,
  draft: Draft,
): Promise<z.infer<typeof Published>> {
  const tags = expiresAt === undefined ? draft.tags : addExpiration(draft.tags, expiresAt)
  const identity: Identity = {
    ...(await findIdentity(context, npub)),
    // Mining takes time, in which the caller may lose the identity.
    signEvent: async template => (await findIdentity(context, npub)).signEvent(template),
  }
  const { id, relays } = await publishAs(context, identity, { ...draft, tags }, { powBits, timeoutMs })
  return { id, relays }
}

export const postActions = [updateProfile, postNote, publishAction, broadcast]
