import { bytesToHex } from 'nostr-tools/utils'
import { Refusal } from '../../../nostr/refusal.ts'
import { identityRow } from '../../identities/access.ts'
import { transactIn } from '../desk.ts'
import { beginOperation, findByKey } from '../journal/operations.ts'
import { takeSlots } from '../journal/proofs.ts'
import { settle } from '../journal/settle.ts'
import { openMint, signingKeyset } from '../mint/client.ts'
import { feeFor } from '../mint/fees.ts'
import { denominate } from '../mint/outputs.ts'
import { sumOf, type Journal, type Operation, type Place, type Transact, type Wallet } from '../model.ts'
import { mnemonicOf, p2pkKeyOf } from '../wallet.ts'
import { checkToken, inputsOf, inspectToken } from './token.ts'

export interface ReceiveOptions {
  /** A second call with this key gives the first one's operation. */
  key?: string
  /** Sats after fees, below which the token is refused and left unspent. */
  atLeast?: number
  /** Signs this token's proofs, and is not kept. */
  privateKey?: Uint8Array
  /** Refuses a locked token, even one that the wallet could unlock. */
  isBearerOnly?: boolean
  nutzap?: Journal['nutzap']
  /** Opens the transaction that writes the journal. */
  transact?: Transact
}

/** Swaps a token for the wallet's own proofs. A refusal that comes before the journal leaves the token as it was. */
export async function receive(
  place: Place,
  wallet: Wallet,
  token: string,
  options: ReceiveOptions,
): Promise<Operation> {
  const { key, atLeast = 1, nutzap, transact = transactIn(place) } = options
  const earlier = await findByKey(place, wallet, key)
  if (earlier) return settle(place, earlier)

  checkToken(await inspectToken(token), wallet)
  const mint = await openMint(place, wallet.mint)
  const keysets = await mint.keysets()
  const inputs = await inputsOf(mint, token, keysets, () => unlockingKeys(place, wallet, options))
  const fee = feeFor(
    inputs.map(({ id }) => ({ keyset: id })),
    keysets,
  )
  const amount = sumOf(inputs) - fee
  if (amount < Math.max(atLeast, 1)) {
    const worth = `${Math.max(amount, 0)} sats after the mint's fee of ${fee}`
    throw new Refusal('invalid', `this token is worth ${worth}, and at least ${Math.max(atLeast, 1)} are needed`)
  }
  const keyset = await signingKeyset(mint, keysets)
  const amounts = denominate(mint, amount, keyset)
  const isUsed = (await mint.statesOf(inputs)).some(state => state !== 'UNSPENT')

  const operation = await transact(async context => {
    // A call with the same key may have come first, and be what spent the token.
    const twin = await findByKey(context, wallet, key)
    if (twin) return twin
    if (isUsed) throw new Refusal('conflict', 'this token is already spent')
    const kept = await takeSlots(context, wallet, keyset.id, amounts)
    return beginOperation(context, wallet, { type: 'received', amount, fee, key, journal: { inputs, kept, nutzap } })
  })
  return settle(place, operation)
}

/** The wallet's own key, and the identity's, since senders often lock a token to an npub. */
async function unlockingKeys(place: Place, wallet: Wallet, options: ReceiveOptions): Promise<string[]> {
  const { privateKey, isBearerOnly } = options
  if (isBearerOnly) throw new Refusal('invalid', 'this token is locked to a key; pay with one that has no lock')
  const { sealed_key } = await identityRow(place, wallet.identity)
  const own = [await p2pkKeyOf(mnemonicOf(place, wallet)), place.instance.keyring.unseal(sealed_key)]
  return (privateKey ? [privateKey, ...own] : own).map(bytesToHex)
}
