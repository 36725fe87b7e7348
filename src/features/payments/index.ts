import type { Feature } from '../feature.ts'
import { payByToken } from './cashu.ts'
import { checkoutActions } from './checkout.ts'
import { ledgerActions } from './ledger.ts'
import { describeFees, listOffers } from './offers.ts'
import { planActions } from './plans.ts'
import { remindJob } from './reminders.ts'
import { tillActions } from './till.ts'
import { watchJobs } from './watch.ts'

export const payments: Feature = {
  actions: [...tillActions, ...planActions, listOffers, ...checkoutActions, payByToken, ...ledgerActions],
  jobs: [...watchJobs, remindJob],
  describe: describeFees,
}
