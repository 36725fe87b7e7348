import { isJsonObject } from '../../nostr/event.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue, tagValues } from '../../nostr/tags.ts'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { EndpointCall } from '../feature.ts'

type Verb = 'get' | 'upload' | 'list' | 'delete'

export interface Proof {
  pubkey: string
  /** Refuses unless the token is good for these bytes. */
  requireCovers: (sha256: string) => void
}

export const BLOSSOM_AUTH_KIND = 24242
const CLOCK_TOLERANCE_SECONDS = 60

/** Who asks, by a Blossom token (BUD-11), a NIP-98 token or a session. It reads nothing of the body. */
export async function prove(call: EndpointCall, verb: Verb): Promise<Proof> {
  await call.instance.refresh()
  const token = tokenOf(call.request)
  if (token?.kind === BLOSSOM_AUTH_KIND) return proveByBlossom(call, verb, token)
  if (!token || verb !== 'upload') return { pubkey: await call.identify(), requireCovers: () => undefined }

  // The hash that a NIP-98 token states is believed until the body is in.
  const stated = tagValue(await verified(call, token), 'payload')?.toLowerCase()
  return {
    pubkey: await call.identify(stated),
    requireCovers(sha256) {
      if (sha256 !== stated) throw refuse("the token's payload tag must be the SHA-256 of the body")
    },
  }
}

async function proveByBlossom(call: EndpointCall, verb: Verb, token: unknown): Promise<Proof> {
  const event = await verified(call, token)
  if (event.created_at > unixNow() + CLOCK_TOLERANCE_SECONDS) {
    throw refuse("the token is ahead of the server's clock; check your clock")
  }
  if (!(Number(tagValue(event, 'expiration')) > unixNow())) {
    throw refuse('the token needs an expiration tag that is in the future')
  }
  if (!tagValues(event, 't').includes(verb)) throw refuse(`the token's t tag must be ${verb}`)
  const host = hostOf(call.site.urlOf(call.community))
  const servers = tagValues(event, 'server').map(hostOf)
  if (servers.length > 0 && !servers.includes(host)) throw refuse(`the token's server tag must be ${host}`)

  const hashes = tagValues(event, 'x')
  return {
    pubkey: event.pubkey,
    requireCovers(sha256) {
      if (hashes.includes(sha256) || (verb === 'get' && hashes.length === 0)) return
      throw refuse(`the token needs an x tag of ${sha256}`)
    },
  }
}

/** The standard asks for a bare name, and some clients give a URL. */
function hostOf(server: string): string {
  const url = server.includes('://') ? server : `https://${server}`
  return URL.canParse(url) ? new URL(url).hostname : server
}

/** What cannot be decoded is left for `identify` to refuse. */
function tokenOf({ headers }: Request): Record<string, unknown> | undefined {
  const encoded = /^nostr\s+(\S+)/i.exec(headers.get('authorization') ?? '')?.[1]
  try {
    const value: unknown = encoded && JSON.parse(Buffer.from(encoded, 'base64').toString())
    return isJsonObject(value) ? value : undefined
  } catch {
    return undefined
  }
}

function verified({ site, community, callerOf }: EndpointCall, token: unknown): Promise<NostrEvent> {
  return site.verify(token).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.code !== 'invalid') throw error
    site.alerts.raise(community, 'invalid_signature', callerOf('').address, 'media')
    throw refuse(error.message)
  })
}

function refuse(message: string): Refusal {
  return new Refusal('auth-required', message)
}
