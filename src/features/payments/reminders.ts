import { encrypt } from 'nostr-tools/nip44'
import { getEventHash } from 'nostr-tools/pure'
import type { ChangeContext } from '../../community/actions/define.ts'
import { inEachCommunity, type Job, type JobParts } from '../../community/jobs.ts'
import type { Community } from '../../community/state/model.ts'
import { unixNow } from '../../nostr/time.ts'
import { plansUrl } from './offers.ts'
import { onePerPlan, runningTerms } from './terms.ts'

const SEAL = 13
const DIRECT_MESSAGE = 14
const REMINDERS_PER_ROUND = 100

const timeOf = (unixTime: number): string => new Date(unixTime * 1000).toUTCString().replace(/:\d\d GMT$/, ' UTC')

export const remindJob: Job = { name: 'remind of dues', everyMs: 30_000, run: inEachCommunity(remindDue) }

async function remindDue({ instance, runner }: JobParts, community: Community): Promise<void> {
  const due = await instance.storage.db
    .selectFrom('paid_terms')
    .select('pubkey')
    .distinct()
    .where(where => where.and({ community_id: community.id, reminded: 0 }))
    .where('remind_at', '<=', unixNow())
    .limit(REMINDERS_PER_ROUND)
    .execute()
  for (const { pubkey } of due) await runner.maintain(community, context => remind(context, pubkey))
}

/** The mark and the message commit together, so a term has one reminder. */
async function remind(context: ChangeContext, pubkey: string): Promise<undefined> {
  const { db, community } = context
  const now = unixNow()
  const terms = (await runningTerms(context, pubkey)).filter(term => !term.reminded && term.remind_at <= now)
  await db
    .updateTable('paid_terms')
    .set({ reminded: 1 })
    .where(where => where.and({ community_id: community.id, pubkey }))
    .where('remind_at', '<=', now)
    .execute()
  for (const { plan_name, paid_until, ends_at } of onePerPlan(terms)) {
    const facts = `Your plan "${plan_name}" at ${community.settings.relay_name} is paid until ${timeOf(paid_until)}.`
    const advice = `To keep your access, renew it by ${timeOf(ends_at)}: ${plansUrl(context.site, community)}`
    await sendDirectMessage(context, pubkey, `${facts} ${advice}`)
  }
  return undefined
}

/** NIP-17, from the community's key. */
async function sendDirectMessage({ community, store }: ChangeContext, pubkey: string, content: string): Promise<void> {
  const { createWrap } = await import('nostr-tools/nip59')
  const created_at = unixNow()
  const rumor = { kind: DIRECT_MESSAGE, pubkey: community.pubkey, created_at, tags: [['p', pubkey]], content }
  const sealed = encrypt(JSON.stringify({ ...rumor, id: getEventHash(rumor) }), community.conversationKey(pubkey))
  await store(createWrap(community.sign({ kind: SEAL, created_at, tags: [], content: sealed }), pubkey))
}
