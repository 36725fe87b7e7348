import { randomUUID } from 'node:crypto'
import { readInvoice } from '../../../src/nostr/invoice.ts'
import { unixNow } from '../../../src/nostr/time.ts'
import { makeInvoice } from '../invoice.ts'
import { MintError, nameOf, sumOf, type Ledger, type WireOutput, type WireProof } from './ledger.ts'

interface Quote {
  quote: string
  request: string
  amount: number
  unit: string
  state: string
  expiry: number
}

type MeltQuote = Quote & { fee_reserve: number; change?: unknown[]; payment_preimage?: string | null }

/** A mint's quotes, over a Lightning node that exists nowhere. */
export class Lightning {
  /** What becomes of the next payments. One that hangs waits for `resolve`. */
  payments: 'succeed' | 'fail' | 'hang' = 'succeed'
  feeReserve = 4
  routingFee = 1
  /** Each invoice that was paid, once for each payment. */
  readonly paid: string[] = []
  readonly mintQuotes = new Map<string, Quote>()
  readonly meltQuotes = new Map<string, MeltQuote>()
  private readonly hanging = new Map<MeltQuote, (succeeds: boolean) => void>()

  constructor(private readonly ledger: Ledger) {}

  quoteMint({ amount, unit }: { amount: number; unit: string }) {
    const { invoice } = makeInvoice({ millisats: amount * 1000 })
    const quote = { quote: randomUUID(), request: invoice, amount, unit, state: 'UNPAID', expiry: unixNow() + 3600 }
    this.mintQuotes.set(quote.quote, quote)
    return quote
  }

  quoteOf(invoice: string) {
    return [...this.mintQuotes.values()].find(({ request }) => request === invoice)!
  }

  /** Someone pays one of the mint's invoices. */
  pay(invoice: string) {
    const quote = this.quoteOf(invoice)
    if (quote.state === 'UNPAID') quote.state = 'PAID'
  }

  mint({ quote: id, outputs }: { quote: string; outputs: WireOutput[] }) {
    const quote = find(this.mintQuotes, id)
    if (quote.state === 'ISSUED') throw new MintError(20002, 'quote has already been issued')
    if (quote.state !== 'PAID') throw new MintError(20001, 'quote is not paid')
    this.ledger.checkOutputs(outputs)
    if (sumOf(outputs) !== quote.amount) throw new MintError(11005, 'outputs do not match the quote')
    quote.state = 'ISSUED'
    return { signatures: this.ledger.sign(outputs) }
  }

  quoteMelt({ request, unit }: { request: string; unit: string }) {
    const { millisats, network, expiresAt: expiry } = readInvoice(request)
    if (network !== 'mainnet') throw new MintError(20004, `the invoice is for ${network}, and this mint is on mainnet`)
    if (!millisats) throw new MintError(11011, 'amountless invoice is not supported')
    const amount = Math.ceil(millisats / 1000)
    const quote = { quote: randomUUID(), request, amount, unit, state: 'UNPAID', expiry, fee_reserve: this.feeReserve }
    this.meltQuotes.set(quote.quote, quote)
    return quote
  }

  /** Like a careless mint, it would pay one invoice twice under two quotes. Preventing that is left to the wallet. */
  melt({ quote: id, inputs, outputs = [] }: { quote: string; inputs: WireProof[]; outputs?: WireOutput[] }) {
    const { ledger } = this
    const quote = find(this.meltQuotes, id)
    if (quote.state === 'PENDING') throw new MintError(20005, 'quote is pending')
    if (quote.state === 'PAID') throw new MintError(20006, 'invoice already paid')
    const surplus = ledger.checkInputs(inputs) - quote.amount
    ledger.checkOutputs(outputs)
    if (surplus < quote.fee_reserve) throw new MintError(11005, 'inputs do not cover the quote')
    if (this.payments === 'fail') throw new MintError(20004, 'Lightning payment failed')

    quote.state = 'PENDING'
    for (const proof of inputs) ledger.states.set(nameOf(proof), 'PENDING')
    const end = (succeeds: boolean) => {
      quote.state = succeeds ? 'PAID' : 'UNPAID'
      if (!succeeds) return inputs.forEach(proof => ledger.states.delete(nameOf(proof)))
      ledger.spend(inputs)
      this.paid.push(quote.request)
      const change = surplus - Math.min(this.routingFee, quote.fee_reserve)
      const amounts = Array.from({ length: 20 }, (_, bit) => change & (1 << (19 - bit))).filter(Boolean)
      quote.change = ledger.sign(
        outputs.slice(0, amounts.length).map((blank, at) => ({ ...blank, amount: amounts[at]! })),
      )
      quote.payment_preimage = null
    }
    if (this.payments === 'hang') this.hanging.set(quote, end)
    else end(true)
    return quote
  }

  /** Ends every payment that hangs. */
  resolve(succeeds: boolean) {
    for (const end of this.hanging.values()) end(succeeds)
    this.hanging.clear()
  }
}

export function find<T>(quotes: Map<string, T>, id: string): T {
  const quote = quotes.get(id)
  if (!quote) throw new MintError(20000, 'quote not found')
  return quote
}
