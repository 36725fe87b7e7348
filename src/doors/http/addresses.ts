import type { IncomingMessage } from 'node:http'
import { isIP, isIPv6, type Socket } from 'node:net'
import type { Instance } from '../../community/instance.ts'
import { addressSetOf } from '../../community/rules/addresses.ts'
import type { AddressSet, Community } from '../../community/state/model.ts'

type Named = Pick<Community, 'slug' | 'host' | 'isDefault'>

/** Where a request arrived. */
export interface Place {
  community: Community
  /** Below the community's URL. */
  path: string
  /** The client's address. */
  address: string
}

export interface Addresses {
  /** Every http(s) URL that names the community, with no final slash. The first is the one to show. */
  urlsOf(community: Named): [string, ...string[]]
  /** Nothing for a community that does not exist. */
  placeOf(request: IncomingMessage): Place | undefined
}

export interface Listening {
  host: string
  port: number
  publicUrl?: string
}

const LOOPBACK_NAMES = ['127.0.0.1', 'localhost', '::1']
const EVERY_INTERFACE = ['0.0.0.0', '::']

export function listeningUrl({ host, port }: Listening): string {
  const name = EVERY_INTERFACE.includes(host) ? '127.0.0.1' : host
  return new URL(`http://${isIPv6(name) ? `[${name}]` : name}:${port}`).origin
}

export function createAddresses(instance: Instance, listening: Listening): Addresses {
  const [main, ...aliases] = baseUrls(listening)
  const { protocol, port, pathname } = new URL(main)
  const prefix = pathname.replace(/\/$/, '')

  return {
    urlsOf({ slug, host, isDefault }) {
      if (isDefault) return [main, ...aliases]
      const byPath: [string, ...string[]] = [`${main}/c/${slug}`, ...aliases.map(base => `${base}/c/${slug}`)]
      return host ? [`${protocol}//${host}${port && `:${port}`}`, ...byPath] : byPath
    },

    placeOf(request) {
      const [whole = '/'] = (request.url ?? '/').split('?')
      const communities = [...instance.communities.values()]
      const address = clientAddress(request, instance.find().settings.trusted_proxies)
      const hostname = request.headers.host?.replace(/:\d+$/, '').toLowerCase()
      const hosted = communities.find(community => community.host === hostname)
      if (hosted) return { community: hosted, path: whole, address }

      // Some proxies strip the public URL's path, and some pass it on.
      const path = (`${whole}/`.startsWith(`${prefix}/`) ? whole.slice(prefix.length) : whole) || '/'
      const [, slug, rest = '/'] = /^\/c\/([^/]+)(\/.*)?$/.exec(path) ?? []
      if (slug === undefined) return { community: instance.find(), path, address }
      const community = communities.find(candidate => candidate.slug === slug && !candidate.isDefault)
      return community && { community, path: rest, address }
    },
  }
}

function baseUrls(listening: Listening): [string, ...string[]] {
  const { host, port, publicUrl } = listening
  if (publicUrl) return [new URL(publicUrl.replace(/^ws/i, 'http')).href.replace(/\/+$/, '')]
  const own = listeningUrl(listening)
  const isLocal = [...LOOPBACK_NAMES, ...EVERY_INTERFACE].includes(host)
  const aliases = isLocal ? LOOPBACK_NAMES.map(name => listeningUrl({ host: name, port })) : []
  return [own, ...aliases.filter(url => url !== own)]
}

const proxyLists = new WeakMap<readonly string[], AddressSet>()

export function isTrustedProxy(address: string, trustedProxies: readonly string[]): boolean {
  const trusted = proxyLists.get(trustedProxies) ?? addressSetOf(trustedProxies)
  proxyLists.set(trustedProxies, trusted)
  return trusted.has(address)
}

export function peerAddress(socket: Socket): string {
  return unmapped(socket.remoteAddress ?? '')
}

/** Reads `X-Forwarded-For` from the right, for as long as each hop is trusted. */
function clientAddress({ socket, headers }: IncomingMessage, trustedProxies: readonly string[]): string {
  let address = peerAddress(socket)
  if (trustedProxies.length === 0) return address
  const hops = String(headers['x-forwarded-for'] ?? '').split(',')
  for (const hop of hops.map(text => unmapped(text.trim())).reverse()) {
    if (!isIP(hop) || !isTrustedProxy(address, trustedProxies)) break
    address = hop
  }
  return address
}

function unmapped(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, '')
}
