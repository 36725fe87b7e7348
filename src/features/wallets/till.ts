import { findOperation } from './journal/operations.ts'
import type { Operation, Place } from './model.ts'
import { receive, type ReceiveOptions } from './operations/receive.ts'
import { requireWallet } from './wallet.ts'

export { checkToken, inspectToken, LONGEST_TOKEN } from './operations/token.ts'
export { findWallet } from './wallet.ts'

type Receipt = { status: 'done'; amount: number } | { status: 'failed'; reason: string } | { status: 'pending' }

/**
 * For other features: takes a token into an identity's wallet, at most once for each key. It checks no caller's rights
 * and must run outside a transaction. What is pending is settled by the server, also after a restart.
 */
export async function receiveToken(
  place: Place,
  identity: string,
  token: string,
  options: { key: string } & Pick<ReceiveOptions, 'atLeast' | 'transact'>,
): Promise<Receipt> {
  // A token that is locked to this wallet, such as a nutzap, is public, so bringing it does not make one its payer.
  const wallet = await requireWallet(place, identity)
  return receiptFrom(await receive(place, wallet, token, { ...options, isBearerOnly: true }))
}

/** Reads the database alone, so it may run in a transaction. With no receipt, the token was not sent to the mint. */
export async function receiptOf(place: Place, key: string): Promise<Receipt | undefined> {
  const operation = await findOperation(place, { idempotency_key: key })
  return operation && receiptFrom(operation)
}

function receiptFrom({ status, amount, error }: Operation): Receipt {
  if (status === 'failed') return { status, reason: error ?? 'the mint refused' }
  return status === 'done' ? { status, amount } : { status }
}
