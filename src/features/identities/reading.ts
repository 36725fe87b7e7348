import { isAddressableKind, isReplaceableKind, ShortTextNote } from 'nostr-tools/kinds'
import { npubEncode } from 'nostr-tools/nip19'
import { sortEvents } from 'nostr-tools/pure'
import { z } from 'zod'
import { defineQuery, type Context } from '../../community/actions/define.ts'
import { Pubkey } from '../../community/actions/fields.ts'
import { findEvents } from '../../community/find-events.ts'
import { rankOf } from '../../community/standing.ts'
import { isExpired } from '../../nostr/nip40.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue } from '../../nostr/tags.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { Kind, Post } from './fields.ts'
import { isReadableFromElsewhere, openOtherRelays } from './relays.ts'

const OTHER_RELAY_TIMEOUT_MS = 3000

export const readPosts = defineQuery({
  name: 'identities.posts',
  summary: 'Read the last events of one kind by a key, newest first',
  route: 'GET /post/view10',
  needs: 'member',
  input: z.object({
    npub: Pubkey.describe('The author, as npub or hex'),
    kind: Kind.default(ShortTextNote),
    limit: z.int().min(1).max(500).default(10).describe('Most events to give'),
  }),
  output: z.array(Post),
  async run(context, { npub, kind, limit }) {
    const filter = { authors: [npub], kinds: [kind], limit }
    const here = findEvents(context.events, context.scope(), [filter])
    const found = (await Promise.all([here, latestElsewhere(context, filter)])).flat()
    if (found.length === 0 && !rankOf(context.community, npub) && npub !== context.community.pubkey) {
      throw new Refusal('not-found', `${npubEncode(npub)} is unknown: it is no member, and has no such events`)
    }
    const newest = new Map<string, NostrEvent>()
    for (const event of sortEvents(found)) if (!newest.has(slotOf(event))) newest.set(slotOf(event), event)
    return [...newest.values()].slice(0, limit).map(toPost)
  },
})

export function toPost({ id, kind, content, created_at }: NostrEvent): z.infer<typeof Post> {
  return { id, kind, content, created_at }
}

async function latestElsewhere(context: Context, filter: Filter): Promise<NostrEvent[]> {
  const answers = openOtherRelays(context, { timeoutMs: OTHER_RELAY_TIMEOUT_MS }).map(async relay => {
    try {
      return await relay.query([filter])
    } catch (error) {
      context.instance.logger.warn({ relay: relay.url, cause: (error as Error).message }, 'a relay was not read')
      return []
    } finally {
      relay.close()
    }
  })
  const events = (await Promise.all(answers)).flat()
  return events.filter(event => !isExpired(event) && isReadableFromElsewhere(context, context.scope(), event))
}

/** Relays may hold different versions of one replaceable event. */
function slotOf(event: NostrEvent): string {
  if (isAddressableKind(event.kind)) return tagValue(event, 'd') ?? ''
  return isReplaceableKind(event.kind) ? '' : event.id
}
