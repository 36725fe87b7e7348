import { sortEvents } from 'nostr-tools/core'
import { isHex64 } from '../hex.ts'
import { profileFieldsOf } from '../profile.ts'
import { tagValues } from '../tags.ts'
import type { Filter, NostrEvent } from '../types.ts'
import { isServicesEvent, SERVICES_KIND, SERVICES_NAME, servicesIn, type DidServices } from './services.ts'

/** What a person's events say, for a document of either shape. */
export interface Parts {
  relays: string[]
  services: DidServices
  profile?: Record<string, string | number>
  alsoKnownAs: string[]
  follows: string[]
  modified?: string
}

const PROFILE_FIELDS = ['name', 'display_name', 'about', 'picture', 'banner', 'nip05', 'lud16', 'website']
const MOST_FOLLOWS = 500
const LAST_DATE = 253_402_300_799

export function socialFilter(pubkey: string): Filter {
  return { authors: [pubkey], kinds: [0, 3, 10002] }
}

export function servicesFilter(pubkey: string): Filter {
  return { authors: [pubkey], kinds: [SERVICES_KIND], '#d': [SERVICES_NAME] }
}

export function partsOf(pubkey: string, events: readonly NostrEvent[]): Parts {
  const own = sortEvents(events.filter(event => event.pubkey === pubkey && event.created_at <= LAST_DATE))
  const [profile, follows, relays] = [0, 3, 10002].map(kind => own.find(event => event.kind === kind))
  const services = own.find(isServicesEvent)
  const times = [profile, follows, relays, services].flatMap(event => event?.created_at ?? [])
  return {
    relays: relays ? relayUrlsIn(relays) : [],
    services: services ? servicesIn(services) : {},
    follows: follows ? [...new Set(tagValues(follows, 'p').filter(isHex64))].slice(0, MOST_FOLLOWS) : [],
    modified: times.length > 0 ? new Date(Math.max(...times) * 1000).toISOString().replace('.000', '') : undefined,
    ...profileIn(profile),
  }
}

function relayUrlsIn(event: NostrEvent): string[] {
  const urls = tagValues(event, 'r').filter(url => /^wss?:\/\//i.test(url) && URL.canParse(url))
  return [...new Set(urls.map(url => new URL(url).href))]
}

function profileIn(event: NostrEvent | undefined): Pick<Parts, 'profile' | 'alsoKnownAs'> {
  const fields = profileFieldsOf(event)
  if (!event || !fields) return { alsoKnownAs: [] }
  const texts = PROFILE_FIELDS.flatMap(name =>
    typeof fields[name] === 'string' && fields[name] ? [[name, fields[name]] as const] : [],
  )
  const names: unknown[] = Array.isArray(fields.alsoKnownAs) ? fields.alsoKnownAs : []
  return {
    profile: { ...Object.fromEntries(texts), created_at: event.created_at },
    alsoKnownAs: names.filter((name): name is string => typeof name === 'string' && URL.canParse(name)),
  }
}
