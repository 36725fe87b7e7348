import { bareInvoice } from '../invoice.ts'
import { unixNow } from '../time.ts'
import { asPending, NWCError, NWCWalletError } from './errors.ts'
import type { PayResponse, Transaction } from './types.ts'

/**
 * Invoices that were sent to the wallet with no outcome yet, each with the time from which "not found" can be believed.
 * A `Map` does; keep it somewhere lasting to be safe across restarts.
 */
export interface UnsettledPayments {
  get(invoice: string): number | undefined
  set(invoice: string, finalAt: number): unknown
  delete(invoice: string): unknown
}

export type PaymentStatus = ({ state: 'paid' } & PayResponse) | { state: 'pending' } | { state: 'failed' }

interface Wallet {
  readonly replyTimeout: number
  lookupInvoice(request: { invoice: string }): Promise<Transaction>
}

/** A wallet's clock may be behind ours, so it can take a request for a while after we think it expired. */
const CLOCK_SLACK_SECONDS = 120
/** A wallet that gives any other code, such as `INTERNAL` or a time-out of its own, may still have paid. */
const CLEAR_REFUSALS = [
  'INSUFFICIENT_BALANCE',
  'NOT_IMPLEMENTED',
  'PAYMENT_FAILED',
  'QUOTA_EXCEEDED',
  'RATE_LIMITED',
  'RESTRICTED',
  'UNAUTHORIZED',
  'UNSUPPORTED_ENCRYPTION',
]

export function isSettled({ state, settled_at }: Transaction): boolean {
  return state ? state === 'settled' : Boolean(settled_at)
}

/** Sees to it that an invoice is sent once, unless the wallet has said that it failed. */
export class Payer {
  private readonly running = new Map<string, Promise<PayResponse>>()

  constructor(
    private readonly wallet: Wallet,
    private readonly unsettled: UnsettledPayments,
  ) {}

  pay(invoice: string, send: () => Promise<Partial<PayResponse>>): Promise<PayResponse> {
    const key = bareInvoice(invoice)
    const payment = this.running.get(key) ?? this.payOnce(invoice, send).finally(() => this.running.delete(key))
    this.running.set(key, payment)
    return payment
  }

  async check(invoice: string): Promise<PaymentStatus> {
    const key = bareInvoice(invoice)
    const status = await this.wallet
      .lookupInvoice({ invoice: key })
      .then(statusOf, (error: NWCError): PaymentStatus => {
        const isFinal = error.code === 'NOT_FOUND' && unixNow() >= (this.unsettled.get(key) ?? 0)
        return { state: isFinal ? 'failed' : 'pending' }
      })
    if (status.state === 'failed') this.unsettled.delete(key)
    return status
  }

  private async payOnce(invoice: string, send: () => Promise<Partial<PayResponse>>): Promise<PayResponse> {
    const key = bareInvoice(invoice)
    if (this.unsettled.get(key) !== undefined) {
      const status = await this.check(invoice)
      if (status.state !== 'failed') return proofOf(status)
    }
    // Noted first, in case this program ends before the answer.
    this.unsettled.set(key, unixNow() + Math.ceil(this.wallet.replyTimeout / 1000) + CLOCK_SLACK_SECONDS)
    const { preimage, fees_paid } = await send().catch((error: NWCError) => {
      if (isUnclearRefusal(error)) {
        // The wallet has seen the request, so its "not found" can be believed at once.
        this.unsettled.set(key, 0)
        throw asPending(error)
      }
      if (!error.isPending) this.unsettled.delete(key)
      throw error
    })
    if (!preimage) return proofOf(await this.check(invoice))
    this.unsettled.delete(key)
    return { preimage, fees_paid }
  }
}

/** For a payment that has no invoice to look it up by. */
export async function requireProof(sending: Promise<Partial<PayResponse>>): Promise<PayResponse> {
  const result = await sending.catch((error: NWCError) => {
    throw isUnclearRefusal(error) ? asPending(error) : error
  })
  if (!result.preimage) throw unconfirmed()
  return { ...result, preimage: result.preimage }
}

function statusOf(transaction: Transaction): PaymentStatus {
  const { state, preimage = '', fees_paid } = transaction
  if (isSettled(transaction)) return { state: 'paid', preimage, fees_paid }
  return { state: state === 'failed' || state === 'expired' ? 'failed' : 'pending' }
}

function proofOf(status: PaymentStatus): PayResponse {
  if (status.state === 'paid') return { preimage: status.preimage, fees_paid: status.fees_paid }
  if (status.state === 'failed') throw new NWCWalletError('the wallet says that the payment failed', 'PAYMENT_FAILED')
  throw unconfirmed()
}

function isUnclearRefusal(error: NWCError): boolean {
  return error instanceof NWCWalletError && !CLEAR_REFUSALS.includes(error.code)
}

function unconfirmed(): NWCError {
  const message = 'the wallet has not confirmed this payment yet; it is not sent again'
  return asPending(new NWCError(message, 'PAYMENT_PENDING'))
}
