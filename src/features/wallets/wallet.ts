import { pbkdf2 } from 'node:crypto'
import { promisify } from 'node:util'
import { npubEncode } from 'nostr-tools/nip19'
import { Refusal } from '../../nostr/refusal.ts'
import type { Place, Wallet } from './model.ts'

/** Apart from account 0, which may be a person's Nostr key. */
const P2PK_ACCOUNT = 60

export function findWallet({ db, community }: Place, identity: string): Promise<Wallet | undefined> {
  return db
    .selectFrom('wallets')
    .selectAll()
    .where(where => where.and({ community_id: community.id, identity }))
    .executeTakeFirst()
}

export async function requireWallet(place: Place, identity: string): Promise<Wallet> {
  const wallet = await findWallet(place, identity)
  if (!wallet) throw new Refusal('not-found', `${npubEncode(identity)} has no wallet; make one with wallet.create`)
  return wallet
}

/** For a transaction that follows slow work, during which the wallet may have gone. */
export async function requireSameWallet(place: Place, wallet: Wallet): Promise<void> {
  const { mint, p2pk_pubkey } = await requireWallet(place, wallet.identity)
  if (mint !== wallet.mint || p2pk_pubkey !== wallet.p2pk_pubkey) {
    throw new Refusal('conflict', 'this wallet was replaced meanwhile; try again')
  }
}

export function mnemonicOf({ instance }: Place, wallet: Wallet): string {
  return instance.keyring.unsealText(wallet.sealed_mnemonic)
}

/** BIP 39 by Node's own PBKDF2, which runs off the main thread. */
export function seedOf(place: Place, wallet: Wallet): Promise<Uint8Array> {
  return promisify(pbkdf2)(mnemonicOf(place, wallet), 'mnemonic', 2048, 64, 'sha512')
}

/** The key that tokens are locked to. It comes from the seed, so a restore brings it back. */
export async function p2pkKeyOf(mnemonic: string): Promise<Uint8Array> {
  const { privateKeyFromSeedWords } = await import('nostr-tools/nip06')
  return privateKeyFromSeedWords(mnemonic, undefined, P2PK_ACCOUNT)
}
