import { z } from 'zod'
import { community, count } from '../setting.ts'

const days = z.int().min(0).max(365)

// prettier-ignore
export const PAYMENT_SETTINGS = {
  payment_grace_days: community(days, 3, 'Days that access lasts after a paid period. It holds for later payments.'),
  payment_reminder_days: community(days, 3, 'Days before the end of a paid period that its holder is reminded, and at most half the period.'),
  invoice_expiry_seconds: community(z.int().min(120).max(86_400), 900, "How long a plan's invoice can be paid."),
  max_open_invoices: community(count, 200, 'Unpaid invoices at which keys that are not members get no more.'),
  cashu_min_sats: community(count, 21, 'Least worth of a Cashu token that pays for a plan.', 'CASHUWALL_MIN_SATS'),
}
