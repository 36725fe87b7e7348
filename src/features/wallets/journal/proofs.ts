import type { Tables } from '../../../storage/tables.ts'
import { feeFor, selectCoins } from '../mint/fees.ts'
import type { Keyset } from '../mint/client.ts'
import { inBatches, keyOf, sumOf, type NamedProof, type Place, type Proof, type Slot, type Wallet } from '../model.ts'

type ProofRow = Tables['wallet_proofs']

const ROWS_PER_STATEMENT = 500

/** Unspent and reserved ones. */
export function heldProofs({ db }: Place, wallet: Wallet): Promise<ProofRow[]> {
  return db
    .selectFrom('wallet_proofs')
    .selectAll()
    .where(where => where.and(keyOf(wallet)))
    .where('state', 'in', ['unspent', 'reserved'])
    .orderBy('y')
    .execute()
}

export async function balanceOf(place: Place, wallet: Wallet): Promise<{ unspent: number; reserved: number }> {
  const held = await heldProofs(place, wallet)
  const unspent = sumOf(held.filter(({ state }) => state === 'unspent'))
  return { unspent, reserved: sumOf(held) - unspent }
}

export function unsealProof({ instance }: Place, row: ProofRow): Proof {
  return JSON.parse(instance.keyring.unsealText(row.sealed_proof)) as Proof
}

/** Gives the sum of those that were new. */
export async function addProofs({ db, instance }: Place, wallet: Wallet, proofs: NamedProof[]): Promise<number> {
  let sum = 0
  for (const batch of inBatches(proofs, ROWS_PER_STATEMENT)) {
    const rows = batch.map(({ y, ...proof }) => ({
      ...keyOf(wallet),
      y,
      keyset: proof.id,
      amount: proof.amount,
      state: 'unspent' as const,
      sealed_proof: instance.keyring.sealText(JSON.stringify(proof)),
    }))
    const insert = db.insertInto('wallet_proofs').values(rows)
    sum += sumOf(
      await insert
        .onConflict(conflict => conflict.doNothing())
        .returning('amount')
        .execute(),
    )
  }
  return sum
}

export async function updateProofs(
  { db }: Place,
  wallet: Wallet,
  proofs: readonly { y: string }[],
  changes: Partial<ProofRow>,
): Promise<void> {
  const names = proofs.map(({ y }) => y)
  for (const batch of inBatches(names, ROWS_PER_STATEMENT)) {
    await db
      .updateTable('wallet_proofs')
      .set(changes)
      .where(where => where.and(keyOf(wallet)))
      .where('y', 'in', batch)
      .execute()
  }
}

export function markSpent(place: Place, wallet: Wallet, proofs: readonly { y: string }[]): Promise<void> {
  return updateProofs(place, wallet, proofs, { state: 'spent', reserved_by: null })
}

/** Free proofs that cover an amount, and the mint's fee for them. */
export async function chooseInputs(
  place: Place,
  wallet: Wallet,
  amount: number,
  keysets: readonly Keyset[],
): Promise<{ inputs: NamedProof[]; fee: number }> {
  const free = (await heldProofs(place, wallet)).filter(({ state }) => state === 'unspent')
  const rows = selectCoins(free, amount, keysets)
  return { inputs: rows.map(row => ({ ...unsealProof(place, row), y: row.y })), fee: feeFor(rows, keysets) }
}

export async function releaseProofs({ db }: Place, wallet: Wallet, operationId: string): Promise<void> {
  await db
    .updateTable('wallet_proofs')
    .set({ state: 'unspent', reserved_by: null })
    .where(where => where.and({ ...keyOf(wallet), state: 'reserved', reserved_by: operationId }))
    .execute()
}

export async function counterOf({ db }: Place, wallet: Wallet, keyset: string): Promise<number> {
  const row = await db
    .selectFrom('wallet_counters')
    .select('next')
    .where(where => where.and({ ...keyOf(wallet), keyset }))
    .executeTakeFirst()
  return row?.next ?? 0
}

async function setCounter({ db }: Place, wallet: Wallet, keyset: string, next: number): Promise<void> {
  await db
    .insertInto('wallet_counters')
    .values({ ...keyOf(wallet), keyset, next })
    .onConflict(conflict => conflict.columns(['community_id', 'identity', 'keyset']).doUpdateSet({ next }))
    .execute()
}

export async function raiseCounter(place: Place, wallet: Wallet, keyset: string, next: number): Promise<void> {
  if (next > (await counterOf(place, wallet, keyset))) await setCounter(place, wallet, keyset, next)
}

export async function takeSlots(place: Place, wallet: Wallet, keyset: string, amounts: number[]): Promise<Slot[]> {
  const first = await counterOf(place, wallet, keyset)
  await setCounter(place, wallet, keyset, first + amounts.length)
  return amounts.map((amount, at) => ({ keyset, counter: first + at, amount }))
}

/** A restore stops at a long run of unsigned slots, so refused requests must not leave one. */
export async function returnSlots(place: Place, wallet: Wallet, slots: Slot[]): Promise<void> {
  const [first] = slots
  if (first && (await counterOf(place, wallet, first.keyset)) === first.counter + slots.length) {
    await setCounter(place, wallet, first.keyset, first.counter)
  }
}
