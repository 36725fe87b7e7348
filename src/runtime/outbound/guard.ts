import { lookup } from 'node:dns'
import { isIP, type LookupFunction } from 'node:net'
import ipaddr from 'ipaddr.js'
import { Refusal } from '../../nostr/refusal.ts'

export interface Reach {
  /** The setting of that name. */
  allow_private_network: boolean
}

export function isPublicAddress(address: string): boolean {
  if (!isIP(address)) return false
  const parsed = ipaddr.process(address)
  // Of IPv6 only 2000::/3 is handed out, and some of the rest embeds IPv4.
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3')))
}

/** Checks a URL that a user gave. A host name is judged later, by `lookupFor`, on the addresses that are dialled. */
export function checkUrl(text: string, protocols: readonly string[], reach: Reach): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (!url || !protocols.includes(url.protocol.slice(0, -1))) {
    throw new Refusal('invalid', `the URL must start with ${protocols.map(protocol => `${protocol}://`).join(' or ')}`)
  }
  const host = url.hostname.replace(/^\[|\]$/g, '')
  if (!reach.allow_private_network && isIP(host) && !isPublicAddress(host)) throw privateAddress(host)
  return url
}

export function lookupFor({ allow_private_network }: Reach): LookupFunction | undefined {
  return allow_private_network ? undefined : lookupPublic
}

const lookupPublic: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, { ...options, all: true }, (error, found) => {
    if (error) return callback(error, [])
    const [first] = found
    if (!first || !found.every(({ address }) => isPublicAddress(address))) return callback(privateAddress(hostname), [])
    if (options.all) callback(null, found)
    else callback(null, first.address, first.family)
  })
}

function privateAddress(host: string): Refusal {
  return new Refusal('invalid', `${host} is a private address; the setting allow_private_network lets URLs reach those`)
}
