import { transactIn } from '../desk.ts'
import { recordProofs } from '../events/state.ts'
import { addProofs, counterOf, heldProofs, markSpent, raiseCounter } from '../journal/proofs.ts'
import { openMint } from '../mint/client.ts'
import { nameProofs, unblind } from '../mint/outputs.ts'
import { scanKeyset } from '../mint/scan.ts'
import { sumOf, type Place, type Wallet } from '../model.ts'
import { requireSameWallet, seedOf } from '../wallet.ts'

interface Restored {
  restoredAmount: number
  /** In a payment that the mint has not finished. */
  pendingAmount: number
  /** Counted here before, though spent elsewhere. */
  droppedAmount: number
}

/** Makes the wallet agree with the mint about its seed. It is safe to repeat, and to run beside other operations. */
export async function restore(place: Place, wallet: Wallet, gap: number): Promise<Restored> {
  const mint = await openMint(place, wallet.mint)
  const seed = await seedOf(place, wallet)
  const result = { restoredAmount: 0, pendingAmount: 0, droppedAmount: 0 }
  for (const { id } of await mint.keysets()) {
    const { signed, next } = await scanKeyset(mint, seed, id, { through: await counterOf(place, wallet, id), gap })
    const proofs = await nameProofs(mint, await unblind(mint, signed))
    const states = await mint.statesOf(proofs)
    const unspent = proofs.filter((_, at) => states[at] === 'UNSPENT')
    const spent = new Set(proofs.filter((_, at) => states[at] === 'SPENT').map(({ y }) => y))
    result.pendingAmount += sumOf(proofs.filter((_, at) => states[at] === 'PENDING'))
    await transactIn(place)(async context => {
      await requireSameWallet(context, wallet)
      const stale = (await heldProofs(context, wallet)).filter(({ y, state }) => state === 'unspent' && spent.has(y))
      await raiseCounter(context, wallet, id, next)
      await markSpent(context, wallet, stale)
      result.droppedAmount += sumOf(stale)
      result.restoredAmount += await addProofs(context, wallet, unspent)
      await recordProofs(context, wallet)
    })
  }
  return result
}
