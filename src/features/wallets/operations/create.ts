import { getPublicKey } from 'nostr-tools/pure'
import { Refusal } from '../../../nostr/refusal.ts'
import { unixNow } from '../../../nostr/time.ts'
import { announceWallet } from '../events/state.ts'
import { openMint, signingKeyset, type MintClient } from '../mint/client.ts'
import type { Place, Transact, Wallet } from '../model.ts'
import { findWallet, p2pkKeyOf } from '../wallet.ts'

const NUT_NAMES = { 7: 'state checks', 8: 'change from payments', 9: 'restores', 11: 'P2PK locks' }

export async function requireNuts(mint: MintClient, needed: (keyof typeof NUT_NAMES)[]): Promise<void> {
  const { nuts } = await mint.ask(api => api.getInfo())
  const missing = needed.filter(nut => !nuts[nut]?.supported).map(nut => `${NUT_NAMES[nut]} (NUT-${nut})`)
  if (missing.length > 0) throw new Refusal('conflict', `this mint lacks ${missing.join(' and ')}`)
}

export function configuredMint({ community }: Place): string {
  const { mint_url } = community.settings
  if (!mint_url) throw new Refusal('conflict', 'no mint is set; set MINT_URL or the setting mint_url')
  return new URL(mint_url).href.replace(/\/+$/, '')
}

/** Makes the wallet, or gives the one that is there. Either way its NIP-60 and NIP-61 events are brought up to date. */
export async function createWallet(
  place: Place,
  identity: string,
  transact: Transact,
  words?: string,
): Promise<Wallet> {
  const present = await findWallet(place, identity)
  const url = present?.mint ?? configuredMint(place)
  if (!present) {
    const mint = await openMint(place, url)
    // Without these a crash could lose sats.
    await requireNuts(mint, [7, 8, 9])
    await signingKeyset(mint, await mint.keysets())
  }
  const { keyring } = place.instance
  const { generateSeedWords } = await import('nostr-tools/nip06')
  return transact(async context => {
    const found = await findWallet(context, identity)
    const mnemonic = found ? keyring.unsealText(found.sealed_mnemonic) : (words ?? generateSeedWords())
    if (words && words !== mnemonic) {
      throw new Refusal('conflict', 'this identity has a wallet with another seed; restore into a new identity')
    }
    const p2pkKey = await p2pkKeyOf(mnemonic)
    const wallet = found ?? {
      community_id: context.community.id,
      identity,
      mint: url,
      sealed_mnemonic: keyring.sealText(mnemonic),
      p2pk_pubkey: `02${getPublicKey(p2pkKey)}`,
      created_at: unixNow(),
    }
    if (!found) await context.db.insertInto('wallets').values(wallet).execute()
    await announceWallet(context, wallet, p2pkKey)
    context.audit({ target: identity })
    return wallet
  })
}
