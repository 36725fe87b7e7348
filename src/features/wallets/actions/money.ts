import { z } from 'zod'
import { defineTask } from '../../../community/actions/define.ts'
import { Id } from '../../../community/actions/fields.ts'
import { parsePubkey, parseSecretKey } from '../../../nostr/keys.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { Npub } from '../../identities/fields.ts'
import { requireDone, settle } from '../journal/settle.ts'
import { keyOf, sumOf, type Operation } from '../model.ts'
import { melt, readPayable, requestFunds, requireRoomForInvoice } from '../operations/lightning.ts'
import { redeemNutzaps } from '../operations/nutzaps.ts'
import { receive } from '../operations/receive.ts'
import { send } from '../operations/send.ts'
import { checkToken, inspectToken, LONGEST_TOKEN } from '../operations/token.ts'
import { requireWallet } from '../wallet.ts'
import { Sats, success, Success, Transaction, transactionOf, usableWallet } from './fields.ts'

const mintSats = defineTask({
  name: 'wallet.mint',
  summary: 'Get a Lightning invoice that fills a wallet; once paid it is claimed by itself',
  route: 'POST /api/wallet/:npub/mint',
  needs: 'member',
  input: z.object({ npub: Npub, amount: Sats }),
  output: Success.extend({ quote: z.string(), invoice: z.string(), transactionId: z.string() }),
  async plan(context, { npub }) {
    await requireRoomForInvoice(context, await usableWallet(context, npub))
    return ['wallet']
  },
  async run(context, { npub, amount }) {
    const { id, journal } = await requestFunds(context, await requireWallet(context, npub), amount, context.commit)
    return { success, quote: journal.quote ?? '', invoice: journal.invoice ?? '', transactionId: id }
  },
})

const sendSats = defineTask({
  name: 'wallet.send',
  summary: 'Take sats out of a wallet as a Cashu token',
  route: 'POST /api/wallet/:npub/send',
  needs: 'member',
  input: z.object({
    npub: Npub,
    amount: Sats,
    recipientPubkey: z.string().max(100).optional().describe('Locks the token (P2PK) to this npub or hex key'),
    idempotencyKey: Id.optional().describe('A repeat with this key gives the same token and spends nothing'),
  }),
  output: Success.extend({ encodedToken: z.string(), transactionId: z.string(), fee: z.int() }),
  async plan(context, { npub, recipientPubkey }) {
    await usableWallet(context, npub)
    await lockOf(recipientPubkey)
    return ['wallet']
  },
  async run(context, { npub, amount, recipientPubkey, idempotencyKey }) {
    const key = idempotencyKey && `send:${idempotencyKey}`
    const options = { amount, lockedTo: await lockOf(recipientPubkey), key, transact: context.commit }
    const { id, fee, journal } = requireDone(await send(context, await requireWallet(context, npub), options))
    return { success, encodedToken: journal.encodedToken ?? '', transactionId: id, fee }
  },
})

const receiveSats = defineTask({
  name: 'wallet.receive',
  summary: 'Take a Cashu token into a wallet',
  route: 'POST /api/wallet/:npub/receive',
  needs: 'member',
  secrets: ['encodedToken', 'privateKey'],
  input: z.object({
    npub: Npub,
    encodedToken: z.string().max(LONGEST_TOKEN).describe('A cashuA or cashuB token'),
    privateKey: z.string().max(200).optional().describe('Unlocks this one P2PK token, and is never stored or logged'),
  }),
  output: Success.extend({ totalAmount: z.int().describe('After fees'), transactionId: z.string(), fee: z.int() }),
  async plan(context, { npub, encodedToken, privateKey }) {
    const wallet = await usableWallet(context, npub)
    checkToken(await inspectToken(encodedToken), wallet)
    if (privateKey !== undefined && !parseSecretKey(privateKey)) {
      throw new Refusal('invalid', 'privateKey: must be a secret key, as nsec or 64 hex digits')
    }
    return ['wallet']
  },
  async run(context, { npub, encodedToken, privateKey = '' }) {
    const options = { privateKey: parseSecretKey(privateKey), transact: context.commit }
    const wallet = await requireWallet(context, npub)
    const { id, amount, fee } = requireDone(await receive(context, wallet, encodedToken, options))
    return { success, totalAmount: amount, transactionId: id, fee }
  },
})

const meltSats = defineTask({
  name: 'wallet.melt',
  summary: 'Pay a Lightning invoice from a wallet; a repeat reports the first payment',
  route: 'POST /api/wallet/:npub/melt',
  needs: 'member',
  input: z.object({ npub: Npub, invoice: z.string().max(8000).describe('A BOLT 11 invoice with an amount') }),
  output: z.object({
    success: z.boolean().describe('False while the payment is pending'),
    paymentResult: z.object({ state: z.enum(['PAID', 'PENDING']), preimage: z.string().optional() }),
    paidAmount: z.int(),
    feesPaid: z.int(),
    changeAmount: z.int(),
    transactionId: z.string(),
  }),
  async plan(context, { npub, invoice }) {
    await usableWallet(context, npub)
    await readPayable(invoice)
    return ['wallet']
  },
  async run(context, { npub, invoice }) {
    const operation = await melt(context, await requireWallet(context, npub), invoice, context.commit)
    const transactionId = operation.id
    if (operation.status === 'pending') {
      const paymentResult = { state: 'PENDING' as const }
      return { success: false, paymentResult, paidAmount: 0, feesPaid: 0, changeAmount: 0, transactionId }
    }
    const { amount, fee, journal } = requireDone(operation)
    const paymentResult = { state: 'PAID' as const, preimage: journal.preimage }
    const changeAmount = sumOf(journal.inputs) - amount - fee
    return { success, paymentResult, paidAmount: amount, feesPaid: fee, changeAmount, transactionId }
  },
})

const checkReceipts = defineTask({
  name: 'wallet.check',
  summary: 'Claim paid invoices, settle pending transactions and redeem nutzaps now',
  route: 'GET /api/wallet/:npub/receipts/check',
  needs: 'member',
  unaudited: true,
  input: z.object({ npub: Npub }),
  output: Success.extend({ transactions: z.array(Transaction).describe('Those that were open, as they are now') }),
  plan: (context, { npub }) => usableWallet(context, npub).then(() => ['wallet']),
  async run(context, { npub }) {
    const wallet = await requireWallet(context, npub)
    const open = await context.db
      .selectFrom('wallet_operations')
      .select(['identity', 'id'])
      .where(where => where.and(keyOf(wallet)))
      .where('due_at_ms', 'is not', null)
      .orderBy('position')
      .execute()
    const operations: Operation[] = []
    for (const operation of open) operations.push(await settle(context, operation))
    operations.push(...(await redeemNutzaps(context, wallet)))
    return { success, transactions: operations.map(transactionOf) }
  },
})

/** Cashu takes compressed keys, and a Nostr key gets the prefix 02 (NIP-61). */
async function lockOf(text?: string): Promise<string | undefined> {
  if (text === undefined) return undefined
  const { pointFromHex } = await import('@cashu/cashu-ts')
  try {
    const nostrKey = parsePubkey(text)
    return pointFromHex(nostrKey ? `02${nostrKey}` : text).toHex(true)
  } catch {
    throw new Refusal('invalid', 'recipientPubkey: must be a point on the curve, as npub, or 64 or 66 hex digits')
  }
}

export const moneyActions = [mintSats, sendSats, receiveSats, meltSats, checkReceipts]
