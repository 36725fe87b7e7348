import type * as Cashu from '@cashu/cashu-ts'
import { unixNow } from '../../../nostr/time.ts'
import type { MintClient } from '../mint/client.ts'
import { findSigned, pairUp, type Signed } from '../mint/outputs.ts'
import type { Journal, NamedProof, Operation } from '../model.ts'

/** What the mint has made of an operation. */
export type Verdict =
  | { is: 'done'; signed: Signed[]; preimage?: string }
  | { is: 'failed'; reason: string; spent: NamedProof[] }
  | { is: 'waiting'; wasAccepted?: boolean }
  /** Nothing has happened, and the request can be made. */
  | { is: 'untouched' }

/** An operation's request, as its journal gives it. */
export interface Request {
  mint: MintClient
  journal: Journal
  /** The kept ones, then the given ones. */
  outputs: Cashu.OutputData[]
}

interface Protocol {
  /** Safe to repeat: the mint spends an input, or issues a quote, only once. */
  submit: (request: Request) => Promise<Verdict>
  /** Changes nothing at the mint. */
  inquire: (request: Request) => Promise<Verdict>
}

const WAITING: Verdict = { is: 'waiting' }
const UNTOUCHED: Verdict = { is: 'untouched' }

export function failed(reason: string, spent: NamedProof[] = []): Verdict {
  return { is: 'failed', reason, spent }
}

const ALREADY_SPENT = 'these proofs are already spent'

const swap: Protocol = {
  async submit(request) {
    // By amount, so that the mint cannot tell a token from its change (NUT-03).
    const outputs = request.outputs.toSorted((a, b) => a.blindedMessage.amount.compareTo(b.blindedMessage.amount))
    const { signatures } = await request.mint.ask(mint => mint.swap(payloadOf({ ...request, outputs })))
    const placeOf = ({ output }: Signed): number => request.outputs.indexOf(output)
    const signed = pairUp(outputs, signatures).sort((a, b) => placeOf(a) - placeOf(b))
    return wholly(request, signed) ?? WAITING
  },
  async inquire(request) {
    // In this order: if it was our swap that spent the inputs, its signatures exist by the time that we ask.
    const { spent, isPending } = await inputStates(request)
    if (isPending) return WAITING
    if (spent.length === 0) return UNTOUCHED
    const isAllSpent = spent.length === request.journal.inputs.length
    const signed = isAllSpent ? await findSigned(request.mint, request.outputs) : []
    return wholly(request, signed) ?? failed(ALREADY_SPENT, spent)
  },
}

const issue: Protocol = {
  async submit(request) {
    const { outputs } = payloadOf(request)
    const { signatures } = await request.mint.ask(mint => mint.mintBolt11({ quote: quoteOf(request), outputs }))
    return wholly(request, pairUp(request.outputs, signatures)) ?? WAITING
  },
  async inquire(request) {
    const askedAt = unixNow()
    const { state, expiry } = await request.mint.ask(mint => mint.checkMintQuoteBolt11(quoteOf(request)))
    if (state === 'PAID') return UNTOUCHED
    const expiresAt = expiry || (request.journal.expiresAt ?? Infinity)
    if (state === 'UNPAID' && expiresAt < askedAt) return failed('the invoice expired unpaid')
    if (state !== 'ISSUED') return WAITING
    const signed = await findSigned(request.mint, request.outputs)
    return wholly(request, signed) ?? failed('another wallet has claimed this quote')
  },
}

const melt: Protocol = {
  async submit(request) {
    const quote = await request.mint.ask(mint => mint.meltBolt11({ quote: quoteOf(request), ...payloadOf(request) }))
    return quote.state === 'PAID' ? paid(request, quote) : melt.inquire({ ...request, journal: accepted(request) })
  },
  async inquire(request) {
    const read = (): Promise<Cashu.MeltQuoteBolt11Response> =>
      request.mint.ask(mint => mint.checkMeltQuoteBolt11(quoteOf(request)))
    // The quote is read on both sides of the inputs, so that a payment which ends in between is not misread.
    const before = await read()
    if (before.state === 'PENDING') return { is: 'waiting', wasAccepted: true }
    const { spent, isPending } = await inputStates(request)
    const quote = await read()
    if (isPending || quote.state !== before.state) return { is: 'waiting', wasAccepted: request.journal.wasAccepted }
    if (quote.state === 'PAID') {
      const isOurs = spent.length === request.journal.inputs.length
      return isOurs ? paid(request, quote) : failed('someone else has paid this invoice', spent)
    }
    if (spent.length > 0) return failed(ALREADY_SPENT, spent)
    return request.journal.wasAccepted ? failed('the Lightning payment failed') : UNTOUCHED
  },
}

export const PROTOCOLS: Record<Operation['type'], Protocol> = {
  sent: swap,
  received: swap,
  minted: issue,
  melted: melt,
}

function accepted({ journal }: Request): Journal {
  return { ...journal, wasAccepted: true }
}

function quoteOf({ journal }: Request): string {
  if (!journal.quote) throw new Error('this journal has no quote')
  return journal.quote
}

function payloadOf({ mint, journal, outputs }: Request): Cashu.SwapRequest {
  return {
    inputs: mint.cashu.normalizeProofAmounts(journal.inputs.map(({ y: _name, ...proof }) => proof)),
    outputs: outputs.map(output => output.blindedMessage),
  }
}

async function inputStates({ mint, journal }: Request): Promise<{ spent: NamedProof[]; isPending: boolean }> {
  const states = await mint.statesOf(journal.inputs)
  return { spent: journal.inputs.filter((_, at) => states[at] === 'SPENT'), isPending: states.includes('PENDING') }
}

/** Done, if each output is signed for the amount that was asked. */
function wholly({ outputs }: Request, signed: Signed[]): Verdict | undefined {
  const asAsked = signed.filter(({ output, signature }) => signature.amount.equals(output.blindedMessage.amount))
  return outputs.length > 0 && asAsked.length === outputs.length ? { is: 'done', signed } : undefined
}

async function paid({ mint, outputs }: Request, quote: Cashu.MeltQuoteBolt11Response): Promise<Verdict> {
  // A restore names the output of each signature, and works however long ago the payment ended.
  return { is: 'done', signed: await findSigned(mint, outputs), preimage: quote.payment_preimage ?? undefined }
}
