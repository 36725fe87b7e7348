import type { Feature } from '../feature.ts'
import { keepingActions } from './actions/keeping.ts'
import { moneyActions } from './actions/money.ts'
import { readingActions } from './actions/reading.ts'
import { walletJobs } from './jobs.ts'

export const wallets: Feature = {
  actions: [...keepingActions, ...moneyActions, ...readingActions],
  jobs: walletJobs,
}
