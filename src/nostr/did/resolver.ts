import { RelayClient, type RelayClientOptions } from '../relay/client.ts'
import type { NostrEvent } from '../types.ts'
import { didDocumentOf, type DidDocument, type DidFormat } from './document.ts'
import { DidError, pubkeyOfDid } from './keys.ts'
import { DID_MEDIA_TYPE } from './media-type.ts'
import { servicesFilter, socialFilter } from './parts.ts'

export interface ResolveOptions extends Pick<RelayClientOptions, 'signer' | 'timeoutMs'> {
  /** With none, the minimal document is made offline. */
  relays?: readonly string[]
  format?: DidFormat
}

export interface DidResolution {
  didDocument: DidDocument | null
  didDocumentMetadata: { updated?: string }
  didResolutionMetadata: { contentType?: string; error?: string; message?: string }
}

/** If no relay answers this throws, since a minimal document would pass for the whole one. */
export async function resolveDid(
  did: string,
  { relays = [], format, ...options }: ResolveOptions = {},
): Promise<DidDocument> {
  const pubkey = pubkeyOfDid(did)
  const ask = (url: string): Promise<NostrEvent[]> => {
    const relay = new RelayClient(url, options)
    return relay.query([socialFilter(pubkey), servicesFilter(pubkey)]).finally(() => relay.close())
  }
  const answers = await Promise.allSettled(relays.map(ask))
  const failures = answers.flatMap(answer => (answer.status === 'rejected' ? [answer.reason as Error] : []))
  if (failures[0] && failures.length === relays.length) throw failures[0]
  return didDocumentOf(
    pubkey,
    answers.flatMap(answer => (answer.status === 'fulfilled' ? answer.value : [])),
    format,
  )
}

/** For `new Resolver(getResolver())` of the package `did-resolver`. */
export function getResolver(options?: ResolveOptions): { nostr: (did: string) => Promise<DidResolution> } {
  return {
    async nostr(did) {
      try {
        const didDocument = await resolveDid(did, options)
        const didDocumentMetadata = didDocument.modified ? { updated: didDocument.modified } : {}
        return { didDocument, didDocumentMetadata, didResolutionMetadata: { contentType: DID_MEDIA_TYPE } }
      } catch (error) {
        const failure = {
          error: error instanceof DidError ? 'invalidDid' : 'internalError',
          message: (error as Error).message,
        }
        return { didDocument: null, didDocumentMetadata: {}, didResolutionMetadata: failure }
      }
    },
  }
}
