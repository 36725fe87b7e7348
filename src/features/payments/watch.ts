import type { Job, JobParts } from '../../community/jobs.ts'
import type { Service } from '../../community/services.ts'
import type { Community } from '../../community/state/model.ts'
import { unixNow } from '../../nostr/time.ts'
import { bookToken } from './cashu.ts'
import { checkInvoice, LATE_SECONDS, walletLines } from './lightning.ts'
import { DAY, dropPayment, type Payment } from './rows.ts'
import type { Parts } from './settle.ts'

const CHECKS_PER_PAYEE = 8
const CHECKS_PER_ROUND = 64
const SHORTEST_WAIT_SECONDS = 3

/** Finds out whether an open payment was made. */
export async function checkPayment(parts: Parts, community: Community, payment: Payment): Promise<void> {
  if (payment.method === 'cashu') return bookToken(parts, community, payment)
  if (payment.invoice !== null) return checkInvoice(parts, community, payment)
  // The server stopped while the wallet was making the invoice, so nobody has seen it.
  if (unixNow() > payment.expires_at) await parts.instance.storage.transaction(({ db }) => dropPayment(db, payment))
}

/** Checks run beside the job, so that a slow wallet delays neither other wallets nor a shutdown. */
const checker: Service<{ startDue(): Promise<void> }> = parts => {
  const { instance } = parts
  const underWay = new Map<Promise<void>, string>()
  const isBusy = (payee: string): boolean =>
    [...underWay.values()].filter(each => each === payee).length >= CHECKS_PER_PAYEE

  function start(community: Community, payment: Payment): void {
    const checking = checkPayment(parts, community, payment)
      .catch(({ message }: Error) => instance.logger.warn({ id: payment.id, cause: message }, 'a payment is undecided'))
      .finally(() => underWay.delete(checking))
    underWay.set(checking, payment.payee)
  }

  return {
    async startDue() {
      for (const payment of await duePayments(parts, [...new Set(underWay.values())].filter(isBusy))) {
        const community = instance.communities.get(payment.community_id)
        if (community && !isBusy(payment.payee) && (await claim(parts, payment))) start(community, payment)
      }
    },
    close: async () => void (await Promise.all(underWay.keys())),
  }
}

function duePayments({ instance }: JobParts, busyPayees: string[]): Promise<Payment[]> {
  return instance.storage.db
    .selectFrom('payments')
    .selectAll()
    .where('state', '=', 'open')
    .where('check_at', '<=', unixNow())
    .$if(busyPayees.length > 0, query => query.where('payee', 'not in', busyPayees))
    .orderBy('check_at')
    .limit(CHECKS_PER_ROUND)
    .execute()
}

/** Of nodes that find a payment due together, one asks. The older it is, the longer until the next time. */
async function claim({ instance }: JobParts, payment: Payment): Promise<boolean> {
  const { community_id, id, check_at, created_at, expires_at } = payment
  const now = unixNow()
  const longest = now > expires_at + LATE_SECONDS ? 3600 : 60
  const wait = Math.min(longest, SHORTEST_WAIT_SECONDS + Math.floor((now - created_at) / 10))
  const claimed = await instance.storage.transaction(({ db }) =>
    db
      .updateTable('payments')
      .set({ check_at: now + wait })
      .where(where => where.and({ community_id, id, check_at }))
      .returning('id')
      .executeTakeFirst(),
  )
  return claimed !== undefined
}

/** A request that was lost on its way to the mint may still arrive after its token was given up. */
async function recheckTokens(parts: JobParts): Promise<void> {
  const { communities, storage } = parts.instance
  const givenUp = await storage.db
    .selectFrom('payments')
    .selectAll()
    .where(where => where.and({ state: 'expired', method: 'cashu' }))
    .where('check_at', '<=', unixNow())
    .orderBy('check_at')
    .limit(CHECKS_PER_ROUND)
    .execute()
  for (const payment of givenUp) {
    const community = communities.get(payment.community_id)
    if (community && (await claim(parts, payment))) await bookToken(parts, community, payment)
  }
}

async function tidy({ instance, site }: JobParts): Promise<void> {
  const now = unixNow()
  await instance.storage.transaction(async ({ db }) => {
    const awaited = db.selectFrom('payments').select('payee').where('state', '=', 'open')
    await db.deleteFrom('till_wallets').where('retired', '=', 1).where('id', 'not in', awaited).execute()
    await db.deleteFrom('paid_terms').where('ends_at', '<', now).execute()
    await db
      .deleteFrom('payments')
      .where('state', '=', 'expired')
      .where('created_at', '<', now - 30 * DAY)
      .execute()
  })
  await site.service(walletLines).closeUnused()
}

/** In this order the checker is made before the lines, so it is closed after them, when its lookups have ended. */
export const watchJobs: Job[] = [
  { name: 'check open payments', everyMs: 1000, run: ({ site }) => site.service(checker).startDue() },
  { name: 'recheck tokens', everyMs: 60_000, run: recheckTokens },
  { name: 'tidy payments', everyMs: 60_000, run: tidy },
]
