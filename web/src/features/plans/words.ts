import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { plural } from '../../lib/format.ts'
import type { Tone } from '../../ui/index.ts'

export type Plan = OutputOf<'plans.list'>[number]
export type Offers = OutputOf<'plans.offers'>
export type Payment = OutputOf<'payments.get'>

export const STATES: Record<Payment['state'], { label: string; tone?: Tone }> = {
  paid: { label: 'Paid', tone: 'success' },
  withheld: { label: 'Withheld', tone: 'warning' },
  refunded: { label: 'Refunded' },
  open: { label: 'Open', tone: 'accent' },
  expired: { label: 'Expired' },
}

export function periodOf({ periodDays }: Plan): string {
  return periodDays === null ? 'once, for good' : `for ${plural(periodDays, 'day')}`
}

export function priceOf(plan: Plan): string {
  return `${plural(plan.priceSats, 'sat')} ${periodOf(plan)}`
}
