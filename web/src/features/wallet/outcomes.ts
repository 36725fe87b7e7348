import { readInvoice, type Invoice } from '../../../../src/nostr/invoice.ts'
import type { UnsettledPayments } from '../../../../src/nostr/nwc/index.ts'
import { readSaved, save } from '../../lib/storage.ts'

// By payment hash, which tells nothing of the payee or the amount. Read afresh each time, so that tabs agree.
const unsettledName = (invoice: string): string => `unsettled ${readInvoice(invoice).paymentHash}`

export const unsettled: UnsettledPayments = {
  get: invoice => readSaved<number>('device', unsettledName(invoice)),
  set(invoice, finalAt) {
    if (save('device', unsettledName(invoice), finalAt)) return
    throw new Error('this browser does not let the page note a payment, so none was sent')
  },
  delete: invoice => save('device', unsettledName(invoice), undefined),
}

export function notePaid({ text, paymentHash }: Invoice): void {
  if (save('device', `paid ${paymentHash}`, true)) unsettled.delete(text)
}

/** What this browser knows of an invoice. */
export function outcomeOf({ text, paymentHash }: Invoice): 'paid' | 'pending' | 'ready' {
  if (readSaved<boolean>('device', `paid ${paymentHash}`)) return 'paid'
  return unsettled.get(text) === undefined ? 'ready' : 'pending'
}
