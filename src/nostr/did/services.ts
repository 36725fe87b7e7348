import { Address } from '@scure/btc-signer/payment.js'
import { Refusal } from '../refusal.ts'
import { hasTag, tagValue } from '../tags.ts'
import { unixNow } from '../time.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'

/** Each type of service, with the fragment of its id. */
export const SERVICE_FRAGMENTS = {
  Profile: 'profile',
  DecentralizedStorage: 'storage',
  Messaging: 'inbox',
  VerifiableCredentialService: 'vc',
  BitcoinTaprootAddress: 'wallet',
} as const

export type DidServiceType = keyof typeof SERVICE_FRAGMENTS

/** The endpoint of each service that a person declares. */
export type DidServices = Partial<Record<DidServiceType, string>>

export const SERVICES_KIND = 30078
export const SERVICES_NAME = 'did:nostr:services'

const LONGEST_ENDPOINT = 2000

export function isServicesEvent(event: NostrEvent): boolean {
  return event.kind === SERVICES_KIND && tagValue(event, 'd') === SERVICES_NAME && !hasTag(event, 'h')
}

/** The event to sign. It replaces all services declared before. Empty endpoints are left out. */
export function didServicesTemplate(services: DidServices): EventTemplate {
  const tags = Object.entries(services).flatMap(([type, endpoint]) => (endpoint ? [['service', type, endpoint]] : []))
  checkServices({ tags })
  return { kind: SERVICES_KIND, created_at: unixNow(), content: '', tags: [['d', SERVICES_NAME], ...tags] }
}

export function checkServices({ tags }: Pick<NostrEvent, 'tags'>): void {
  for (const [name, type = '', endpoint = ''] of tags) {
    const fault = name === 'service' && faultOf(type, endpoint)
    if (fault) throw new Refusal('invalid', fault)
  }
}

/** Without those that are malformed. */
export function servicesIn({ tags }: NostrEvent): DidServices {
  const sound = tags.filter(([name, type = '', endpoint = '']) => name === 'service' && !faultOf(type, endpoint))
  return Object.fromEntries(sound.map(([, type = '', endpoint]) => [type, endpoint]))
}

function faultOf(type: string, endpoint: string): string | undefined {
  if (!Object.hasOwn(SERVICE_FRAGMENTS, type))
    return `a service must be one of ${Object.keys(SERVICE_FRAGMENTS).join(', ')}`
  if (type === 'BitcoinTaprootAddress')
    return isTaprootAddress(endpoint) ? undefined : `${type}: must be a bc1p… address`
  const isUrl = endpoint.length <= LONGEST_ENDPOINT && URL.canParse(endpoint) && !/\s/.test(endpoint)
  return isUrl && !/^(javascript|data|vbscript|file):$/.test(new URL(endpoint).protocol)
    ? undefined
    : `${type}: must be a URL, such as https://example.com/me`
}

function isTaprootAddress(text: string): boolean {
  try {
    return Address().decode(text.replace(/^bitcoin:/, ''))?.type === 'tr'
  } catch {
    return false
  }
}
