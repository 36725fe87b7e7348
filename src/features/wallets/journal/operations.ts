import { randomUUID } from 'node:crypto'
import { Refusal } from '../../../nostr/refusal.ts'
import { unixNow } from '../../../nostr/time.ts'
import type { Tables } from '../../../storage/tables.ts'
import { keyOf, type Journal, type Operation, type Place, type Wallet } from '../model.ts'
import { requireSameWallet } from '../wallet.ts'
import { updateProofs } from './proofs.ts'

type Row = Tables['wallet_operations']

/** How long other nodes leave an operation to the node that took it up. It only saves requests: two may run at once. */
export const TURN_MS = 10_000

interface Plan extends Pick<Operation, 'type' | 'amount' | 'fee'> {
  key?: string
  journal: Partial<Journal>
}

export function openRow({ instance }: Place, { sealed_journal, ...row }: Row): Operation {
  return { ...row, journal: JSON.parse(instance.keyring.unsealText(sealed_journal)) as Journal }
}

export async function findOperation(
  place: Place,
  match: Partial<Pick<Row, 'id' | 'identity' | 'idempotency_key'>>,
): Promise<Operation | undefined> {
  const row = await place.db
    .selectFrom('wallet_operations')
    .selectAll()
    .where(where => where.and({ community_id: place.community.id, ...match }))
    .executeTakeFirst()
  return row && openRow(place, row)
}

export async function requireOperation(place: Place, identity: string, id: string): Promise<Operation> {
  const operation = await findOperation(place, { identity, id })
  if (!operation) throw new Refusal('not-found', 'this wallet has no such transaction')
  return operation
}

export async function findByKey(place: Place, { identity }: Wallet, key?: string): Promise<Operation | undefined> {
  return key === undefined ? undefined : findOperation(place, { identity, idempotency_key: key })
}

/** Writes the journal and reserves the wallet's own inputs. The mint is called only after this commits. */
export async function beginOperation(place: Place, wallet: Wallet, plan: Plan): Promise<Operation> {
  const { db, instance } = place
  await requireSameWallet(place, wallet)
  const last = await db
    .selectFrom('wallet_operations')
    .select(select => select.fn.max('position').as('position'))
    .where(where => where.and(keyOf(wallet)))
    .executeTakeFirst()
  const journal: Journal = { inputs: [], kept: [], given: [], ...plan.journal }
  const row = {
    ...keyOf(wallet),
    id: randomUUID(),
    position: (last?.position ?? 0) + 1,
    type: plan.type,
    status: 'pending' as const,
    idempotency_key: plan.key ?? null,
    amount: plan.amount,
    fee: plan.fee,
    error: null,
    turn: 0,
    due_at_ms: Date.now() + (plan.type === 'minted' ? 0 : TURN_MS),
    created_at: unixNow(),
    ended_at: null,
  }
  const sealed_journal = instance.keyring.sealText(JSON.stringify(journal))
  await db
    .insertInto('wallet_operations')
    .values({ ...row, sealed_journal })
    .execute()
  if (plan.type !== 'received')
    await updateProofs(place, wallet, journal.inputs, { state: 'reserved', reserved_by: row.id })
  return { ...row, journal }
}

export async function updateOperation(
  { db, instance }: Place,
  operation: Operation,
  changes: Partial<Operation>,
): Promise<Operation> {
  const { journal, ...columns } = changes
  await db
    .updateTable('wallet_operations')
    .set({ ...columns, ...(journal && { sealed_journal: instance.keyring.sealText(JSON.stringify(journal)) }) })
    .where(where => where.and({ community_id: operation.community_id, id: operation.id }))
    .execute()
  return { ...operation, ...changes }
}
