import { RelayClient } from '../../../nostr/relay/client.ts'
import { unixNow } from '../../../nostr/time.ts'
import type { NostrEvent } from '../../../nostr/types.ts'
import { isSameUrl } from '../../../nostr/url.ts'
import { guardedSockets } from '../../../runtime/outbound/socket.ts'
import type { Tables } from '../../../storage/tables.ts'
import { loadIdentity } from '../../identities/access.ts'
import { relayUrlOf } from '../../identities/relays.ts'
import { desk, transactIn } from '../desk.ts'
import type { Place } from '../model.ts'

type Row = Tables['wallet_outbox']

const BATCH = 100
const GIVE_UP_SECONDS = 7 * 86_400
const TIMEOUT_MS = 10_000

export function otherRelaysOf(place: Place): string[] {
  return [...new Set(place.community.settings.wallet_relays)].filter(url => !isSameUrl(url, relayUrlOf(place)))
}

/** Opens a relay as an identity, for one piece of work. */
export async function withRelay<T>(
  place: Place,
  url: string,
  pubkey: string,
  work: (relay: RelayClient) => Promise<T>,
): Promise<T> {
  const { community, site } = place
  // A flag or variable is the operator's word. A stored list may be any admin's.
  const reach = community.pins.has('wallet_relays') ? { allow_private_network: true } : community.settings
  // The last events of a removed identity go out without AUTH.
  const signer = await loadIdentity(place, pubkey).catch(() => undefined)
  const { signal } = site.service(desk)
  signal.throwIfAborted()
  const relay = new RelayClient(url, { signer, timeoutMs: TIMEOUT_MS, openSocket: guardedSockets(() => reach) })
  const close = (): void => relay.close()
  signal.addEventListener('abort', close)
  try {
    return await work(relay)
  } finally {
    signal.removeEventListener('abort', close)
    close()
  }
}

export async function queueForRelays(place: Place, event: NostrEvent): Promise<void> {
  const row = { community_id: place.community.id, id: event.id, json: JSON.stringify(event), created_at: unixNow() }
  const rows = otherRelaysOf(place).map(relay => ({ ...row, relay, due_at: 0 }))
  if (rows.length === 0) return
  await place.db
    .insertInto('wallet_outbox')
    .values(rows)
    .onConflict(conflict => conflict.doNothing())
    .execute()
}

/** Sends what is due to one relay. Nodes may both send an event, which does no harm. */
export async function deliverTo(place: Place, relay: string): Promise<void> {
  const match = { community_id: place.community.id, relay }
  const rows = await place.db
    .selectFrom('wallet_outbox')
    .selectAll()
    .where(where => where.and(match))
    .where('due_at', '<=', unixNow())
    .orderBy('created_at')
    .limit(BATCH)
    .execute()
  const isWanted = otherRelaysOf(place).includes(relay)
  const taken = isWanted ? await publishAll(place, relay, rows) : new Set<string>()
  await transactIn(place)(async ({ db }) => {
    for (const { id, created_at } of rows) {
      const age = unixNow() - created_at
      const drop = db.deleteFrom('wallet_outbox').where(where => where.and({ ...match, id }))
      const putOff = db.updateTable('wallet_outbox').where(where => where.and({ ...match, id }))
      if (!isWanted || taken.has(id) || age > GIVE_UP_SECONDS) await drop.execute()
      else await putOff.set({ due_at: unixNow() + Math.min(age + 1, 3600) }).execute()
    }
  })
}

async function publishAll(place: Place, url: string, rows: Row[]): Promise<Set<string>> {
  const events = rows.map(({ json }) => JSON.parse(json) as NostrEvent)
  const taken = new Set<string>()
  for (const author of new Set(events.map(({ pubkey }) => pubkey))) {
    await withRelay(place, url, author, relay =>
      Promise.allSettled(
        events
          .filter(({ pubkey }) => pubkey === author)
          .map(event => relay.publish(event).then(() => taken.add(event.id))),
      ),
    )
  }
  return taken
}
