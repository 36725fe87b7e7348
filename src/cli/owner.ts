import { npubEncode } from 'nostr-tools/nip19'
import type { DataFlags } from './data-options.ts'
import { asPubkey } from './given-key.ts'
import { withCommunity } from './open-community.ts'
import { printResult } from './terminal.ts'

export async function addOwner(key: string, flags: DataFlags): Promise<void> {
  const pubkey = asPubkey({ source: 'the key', value: key })
  await withCommunity(flags, 'existing', ({ instance }) => instance.addOwner(pubkey))
  printResult([`${npubEncode(pubkey)} is now an owner of every community on this instance.`])
}
