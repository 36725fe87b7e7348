import type { Invoice } from '../../../nostr/invoice.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { beginOperation, findByKey, updateOperation } from '../journal/operations.ts'
import { chooseInputs, takeSlots } from '../journal/proofs.ts'
import { settle } from '../journal/settle.ts'
import { openMint, signingKeyset } from '../mint/client.ts'
import { denominate } from '../mint/outputs.ts'
import { keyOf, sumOf, UNIT, type Operation, type Place, type Transact, type Wallet } from '../model.ts'

/** The mint is asked about each again and again, in turns that all wallets share. */
const MOST_OPEN_INVOICES = 20

/** Asks the mint for an invoice. It is journalled before anyone sees it, so whatever pays it is claimed. */
export async function requestFunds(
  place: Place,
  wallet: Wallet,
  amount: number,
  transact: Transact,
): Promise<Operation> {
  const mint = await openMint(place, wallet.mint)
  // Refuses, before anyone pays, an amount that could not be claimed.
  denominate(mint, amount, await signingKeyset(mint, await mint.keysets()))
  const { quote, request } = await mint.ask(api => api.createMintQuoteBolt11({ amount, unit: UNIT }))
  const { readInvoice } = await import('../../../nostr/invoice.ts')
  const { millisats, expiresAt } = readInvoice(request)
  if (millisats !== amount * 1000) throw new Refusal('error', `the mint's invoice is not for ${amount} sats`)
  const journal = { quote, invoice: request, expiresAt }
  return transact(async context => {
    await requireRoomForInvoice(context, wallet)
    return beginOperation(context, wallet, { type: 'minted', amount, fee: 0, journal })
  })
}

export async function requireRoomForInvoice({ db }: Place, wallet: Wallet): Promise<void> {
  const open = await db
    .selectFrom('wallet_operations')
    .select('id')
    .where(where => where.and({ ...keyOf(wallet), type: 'minted', status: 'pending' }))
    .execute()
  if (open.length < MOST_OPEN_INVOICES) return
  const advice = 'try again when one is paid or has expired'
  throw new Refusal('rate-limited', `this wallet has ${MOST_OPEN_INVOICES} unpaid invoices; ${advice}`, 60)
}

export async function readPayable(text: string): Promise<Invoice & { sats: number }> {
  const { readInvoice } = await import('../../../nostr/invoice.ts')
  const invoice = readInvoice(text)
  if (!invoice.millisats) throw new Refusal('invalid', 'this invoice names no amount; ask for one that does')
  return { ...invoice, sats: Math.ceil(invoice.millisats / 1000) }
}

/** Pays an invoice. While an earlier payment of it is pending or done, that one is given instead. */
export async function melt(place: Place, wallet: Wallet, text: string, transact: Transact): Promise<Operation> {
  const invoice = await readPayable(text)
  const key = `melt:${invoice.paymentHash}`
  const earlier = await findByKey(place, wallet, key)
  const known = earlier && (await settle(place, earlier))
  if (known && known.status !== 'failed') return known

  const { checkPayable } = await import('../../../nostr/invoice.ts')
  checkPayable(invoice)
  const mint = await openMint(place, wallet.mint)
  const keysets = await mint.keysets()
  const keyset = await signingKeyset(mint, keysets)
  const quote = await mint.ask(api => api.createMeltQuoteBolt11({ request: invoice.text, unit: UNIT }))
  const amount = invoice.sats
  if (!quote.amount.equals(amount)) {
    throw new Refusal('error', `the mint asks ${quote.amount.toString()} sats for an invoice of ${amount}`)
  }

  const operation = await transact(async context => {
    const twin = await findByKey(context, wallet, key)
    if (twin && twin.status !== 'failed') return twin
    if (twin) await updateOperation(context, twin, { idempotency_key: null })
    const { inputs, fee } = await chooseInputs(context, wallet, amount + quote.fee_reserve.toNumber(), keysets)
    // One blank output for each bit of the most that can come back (NUT-08).
    const blanks = Array.from((sumOf(inputs) - fee - amount).toString(2), () => 0)
    const kept = await takeSlots(context, wallet, keyset.id, blanks)
    const journal = { inputs, kept, quote: quote.quote, invoice: invoice.text }
    return beginOperation(context, wallet, { type: 'melted', amount, fee, key, journal })
  })
  return settle(place, operation)
}
