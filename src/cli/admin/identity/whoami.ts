import { bech32, hex } from '@scure/base'
import type { ApiClient } from '../../../nostr/api/client.ts'
import { withConnection } from '../connection.ts'
import type { CommonFlags } from '../flags.ts'
import { printValue } from '../output.ts'

export function whoami(flags: CommonFlags): Promise<void> {
  return withConnection(flags, connection => {
    connection.requireIdentity()
    return printStanding(connection.client, flags)
  })
}

export async function printStanding(client: ApiClient, flags: CommonFlags): Promise<void> {
  const standing = await client.call('auth.me')
  printValue({ url: client.url, npub: bech32.encodeFromBytes('npub', hex.decode(standing.pubkey)), ...standing }, flags)
}
