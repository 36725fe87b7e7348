import { parseSecretKey } from '../keys.ts'
import { RelayClient } from '../relay/client.ts'
import { keySigner } from '../signer.ts'

/** A connection that the caller keeps, and closes. */
export type MqRelay = Pick<RelayClient, 'url' | 'publish' | 'query' | 'subscribe'>

export interface MqOptions {
  /** Your secret key, as hex, nsec or bytes. It also answers a relay's AUTH. */
  privkey: string | Uint8Array
  relays: readonly (string | MqRelay)[]
  /** For connecting and for each answer. Default 10,000. */
  timeoutMs?: number
}

interface Connections {
  secretKey: Uint8Array
  relays: MqRelay[]
  /** Closes those that were given as URLs. */
  close: () => void
}

export function connect({ privkey, relays: given, timeoutMs }: MqOptions): Connections {
  const secretKey = typeof privkey === 'string' ? parseSecretKey(privkey) : privkey
  if (!secretKey) throw new TypeError('privkey must be a secret key, as nsec or 64 hex digits')
  if (given.length === 0) throw new TypeError('relays must name at least one relay')
  const signer = keySigner(secretKey)
  const own = given.filter(relay => typeof relay === 'string').map(url => new RelayClient(url, { signer, timeoutMs }))
  const relays = [...given.filter(relay => typeof relay !== 'string'), ...own]
  return { secretKey, relays, close: () => own.forEach(relay => relay.close()) }
}
