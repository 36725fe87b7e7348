import { createReadStream } from 'node:fs'
import { isIP } from 'node:net'
import { text } from 'node:stream/consumers'
import { parseSecretKey } from '../nostr/keys.ts'
import type { ServerOptions } from '../server.ts'
import { readInstanceOptions, type DataFlags } from './data-options.ts'
import { describeError, UsageError } from './failure.ts'
import { asPubkey } from './given-key.ts'
import { asUrl, asWholeNumber, fromVariable, given, type Given } from './given.ts'
import { decodeText } from './input/decode.ts'

const LONGEST_KEY_FILE = 4096

export interface ServeFlags extends DataFlags {
  port?: string
  strictPort?: boolean
  host?: string
  adminPubkey?: string[]
  relayPrivkey?: string
  upstream?: string
}

export async function readServerOptions(flags: ServeFlags): Promise<ServerOptions> {
  const port = given('--port', flags.port, 'PORT')
  const host = given('--host', flags.host, 'GUILDHALL_HOST')
  const owners = given('--admin-pubkey', flags.adminPubkey?.join(','), 'ADMIN_PUBKEY')
  const upstream = given('--upstream', flags.upstream, 'RELAY_URL')
  const verifier = fromVariable('GUILDHALL_VERIFIER')
  const relayKey = given('--relay-privkey', flags.relayPrivkey, 'GUILDHALL_RELAY_KEY') ?? (await readRelayKeyFile())
  return {
    ...readInstanceOptions(flags, 'info'),
    port: port && asWholeNumber(port, 0, 65535),
    strictPort: flags.strictPort,
    host: host && asHost(host),
    adminPubkeys: owners && asPubkeys(owners),
    relayKey: relayKey && asSecretKey(relayKey),
    upstream: upstream && asUpstream(upstream),
    verifier: verifier && asVerifier(verifier),
  }
}

async function readRelayKeyFile(): Promise<Given | undefined> {
  const file = fromVariable('GUILDHALL_RELAY_KEY_FILE')
  if (!file) return undefined
  try {
    const value = await text(decodeText(createReadStream(file.value, { end: LONGEST_KEY_FILE })))
    return { source: `the file that ${file.source} names`, value }
  } catch (error) {
    // The path is left out, because a common slip is to put the key itself in this variable.
    const cause = (error as NodeJS.ErrnoException).code ?? describeError(error)
    throw new UsageError(`${file.source} must be the path of a file that can be read (${cause})`)
  }
}

function asSecretKey({ source, value }: Given): Uint8Array {
  const key = parseSecretKey(value)
  if (!key) throw new UsageError(`${source} must hold one secret key, as an nsec or 64 hex digits, and nothing else`)
  return key
}

function asPubkeys({ source, value }: Given): string[] {
  const keys = value.split(/[\s,]+/).filter(Boolean)
  if (keys.length === 0) throw new UsageError(`${source} names no key`)
  return [...new Set(keys.map(key => asPubkey({ source, value: key })))]
}

function asHost({ source, value }: Given): string {
  const host = value.replace(/^\[(.*)\]$/, '$1')
  if (isIP(host) || /^[\w.-]*[a-z][\w.-]*$/i.test(host)) return host
  throw new UsageError(`${source} must be an IP address or a host name, with no scheme or port, not "${value}"`)
}

function asUpstream(upstream: Given): string {
  const url = asUrl(upstream, ['wss', 'ws'])
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  if (parsed && !parsed.username && !parsed.password && !url.includes('#')) return url
  throw new UsageError(`${upstream.source} must be a relay's URL, with no user name, password or #fragment`)
}

function asVerifier({ source, value }: Given): 'native' | 'wasm' {
  if (value === 'native' || value === 'wasm') return value
  throw new UsageError(`${source} must be native or wasm, not "${value}"`)
}
