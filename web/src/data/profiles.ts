import type { RelayClient } from '../../../src/nostr/relay/client.ts'
import { isHex64 } from '../../../src/nostr/hex.ts'
import { profileFieldsOf } from '../../../src/nostr/profile.ts'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { shortKey } from '../lib/format.ts'
import { webUrl } from '../lib/links.ts'
import { createStore, useStore, type Store } from '../lib/store.ts'
import { useSession } from '../session/session.ts'

export interface Profile {
  /** The short form of the key, for someone who has given none. */
  name: string
  about?: string
  picture?: string
  website?: string
  /** The kind 0 event that this was read from. */
  event?: NostrEvent
}

const AUTHORS_PER_QUERY = 200
const LONGEST_NAME = 80

function profileOf(event: NostrEvent): Profile {
  const { display_name, name, about, picture, website } = profileFieldsOf(event) ?? {}
  const text = (value: unknown): string | undefined => (typeof value === 'string' && value.trim()) || undefined
  return {
    name: (text(display_name) ?? text(name))?.slice(0, LONGEST_NAME) ?? shortKey(event.pubkey),
    about: text(about),
    picture: webUrl(picture),
    website: webUrl(website),
    event,
  }
}

/** Gathers the keys that one render asks for into one query, and follows changes. */
function createProfileBook(relay: RelayClient): (pubkey: string) => Store<Profile> {
  const profiles = new Map<string, Store<Profile>>()
  const wanted = new Set<string>()
  let hasConnected = false

  function take(event: NostrEvent): void {
    const profile = profiles.get(event.pubkey)
    if (profile && event.created_at >= (profile.get().event?.created_at ?? 0)) profile.set(profileOf(event))
  }
  function load(): void {
    const pubkeys = [...wanted]
    wanted.clear()
    while (pubkeys.length > 0) {
      // After a failure the key stands for the name, until the next connection asks again.
      relay.query([{ kinds: [0], authors: pubkeys.splice(0, AUTHORS_PER_QUERY) }]).then(
        events => events.forEach(take),
        () => undefined,
      )
    }
  }
  function want(pubkey: string): void {
    if (wanted.size === 0) setTimeout(load)
    if (isHex64(pubkey)) wanted.add(pubkey)
  }
  relay.subscribe([{ kinds: [0], limit: 0 }], {
    onEvent: take,
    onEose() {
      if (hasConnected) for (const pubkey of profiles.keys()) want(pubkey)
      hasConnected = true
    },
  })

  return pubkey => {
    const known = profiles.get(pubkey)
    if (known) return known
    const profile = createStore<Profile>({ name: shortKey(pubkey) })
    profiles.set(pubkey, profile)
    want(pubkey)
    return profile
  }
}

const books = new WeakMap<RelayClient, { mayRead: boolean; open: (pubkey: string) => Store<Profile> }>()

export function useProfile(pubkey: string): Profile {
  const { relay, community, can } = useSession()
  // A stranger's queries are refused, so joining starts a new book.
  const mayRead = community.isPublic || can('member')
  const kept = books.get(relay)
  const book = kept?.mayRead === mayRead ? kept : { mayRead, open: createProfileBook(relay) }
  books.set(relay, book)
  const profile = useStore(book.open(pubkey))
  return pubkey === community.pubkey
    ? { ...profile, name: community.name, picture: community.icon ?? undefined }
    : profile
}
