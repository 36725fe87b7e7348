import type { NostrEvent } from '../types.ts'
import { didOf, toMultikey } from './keys.ts'
import { partsOf, type Parts } from './parts.ts'
import { SERVICE_FRAGMENTS, type DidServiceType } from './services.ts'

export type DidFormat = 'current' | 'legacy'

export type DidDocument = {
  '@context': string[]
  id: string
  type?: 'DIDNostr'
  alsoKnownAs?: string[]
  verificationMethod: {
    id: string
    type: string
    controller: string
    publicKeyMultibase?: string
    publicKeyBase16?: string
  }[]
  authentication: string[]
  assertionMethod: string[]
  service?: { id: string; type: string; serviceEndpoint: string | string[] }[]
  profile?: Record<string, string | number>
  follows?: string[]
  modified?: string
}

type Service = NonNullable<DidDocument['service']>[number]

const NOSTR_CONTEXT = 'https://w3id.org/nostr/context'

/** The events must have been verified. With none, this is the minimal document. */
export function didDocumentOf(
  pubkey: string,
  events: readonly NostrEvent[] = [],
  format: DidFormat = 'current',
): DidDocument {
  const parts = partsOf(pubkey, events)
  const document = format === 'legacy' ? legacyDocument(pubkey, parts) : currentDocument(pubkey, parts)
  const isSaid = (value: unknown): boolean => value !== undefined && !(Array.isArray(value) && value.length === 0)
  return Object.fromEntries(Object.entries(document).filter(([, value]) => isSaid(value))) as DidDocument
}

function currentDocument(pubkey: string, parts: Parts): DidDocument {
  const id = didOf(pubkey)
  const relays = parts.relays.map((url, index) => ({
    id: `${id}#relay${index + 1}`,
    type: 'Relay',
    serviceEndpoint: url,
  }))
  return {
    '@context': ['https://www.w3.org/ns/cid/v1', NOSTR_CONTEXT],
    id,
    type: 'DIDNostr',
    alsoKnownAs: parts.alsoKnownAs,
    ...keyFields(id, { type: 'Multikey', publicKeyMultibase: toMultikey(pubkey) }),
    service: [...relays, ...declaredServices(id, parts)],
    profile: parts.profile,
    follows: parts.follows.map(didOf),
    modified: parts.modified,
  }
}

function legacyDocument(pubkey: string, parts: Parts): DidDocument {
  const id = didOf(pubkey)
  const relays = parts.relays.length > 0 ? [{ id: `${id}#relay`, type: 'Relay', serviceEndpoint: parts.relays }] : []
  return {
    '@context': ['https://www.w3.org/ns/did/v1', NOSTR_CONTEXT],
    id,
    ...keyFields(id, { type: 'SchnorrVerification2023', publicKeyBase16: pubkey }),
    service: [...relays, ...declaredServices(id, parts)],
  }
}

function keyFields(
  id: string,
  key: Omit<DidDocument['verificationMethod'][number], 'id' | 'controller'>,
): Pick<DidDocument, 'verificationMethod' | 'authentication' | 'assertionMethod'> {
  const verificationMethod = [{ id: `${id}#key1`, controller: id, ...key }]
  return { verificationMethod, authentication: ['#key1'], assertionMethod: ['#key1'] }
}

function declaredServices(id: string, { services }: Parts): Service[] {
  return Object.entries(services).map(([type, serviceEndpoint]) => {
    return { id: `${id}#${SERVICE_FRAGMENTS[type as DidServiceType]}`, type, serviceEndpoint }
  })
}
