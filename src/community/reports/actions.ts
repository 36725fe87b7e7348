import { z } from 'zod'
import { isHex64 } from '../../nostr/hex.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue, tagValues } from '../../nostr/tags.ts'
import { unixNow } from '../../nostr/time.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { defineAction, defineQuery, type Context } from '../actions/define.ts'
import { done, Done, EventId, pageOf, Paging, Reason } from '../actions/fields.ts'
import { findEvents } from '../find-events.ts'
import { KIND } from '../kinds.ts'
import { batchesOf } from '../members/batches.ts'

const Status = z.enum(['open', 'resolved'])

const Report = z.object({
  id: z.string(),
  reporterPubkey: z.string(),
  targetPubkey: z.string().nullable().describe('As the reporter names it'),
  eventId: z.string().nullable(),
  type: z.string().describe('The NIP-56 type, such as spam'),
  content: z.string(),
  createdAt: z.int(),
  status: Status.describe('Banning or allowing the reported event resolves its reports too'),
  resolvedBy: z.string().nullable(),
  resolvedAt: z.int().nullable(),
  note: z.string().nullable(),
})

const ReportedEvent = z.object({ authorPubkey: z.string(), content: z.string(), channelId: z.string().nullable() })

const COLUMNS = Report.keyof().options

function readEvents({ events, scope }: Context, filter: Filter): Promise<NostrEvent[]> {
  return findEvents(events, scope(), [filter])
}

async function readReports(context: Context): Promise<z.infer<typeof Report>[]> {
  const { db, community } = context
  const { allowed, denied } = community.rules
  const rows = await db.selectFrom('report_resolutions').selectAll().where('community_id', '=', community.id).execute()
  const resolutions = new Map(rows.map(row => [row.event_id, row]))
  return (await readEvents(context, { kinds: [KIND.report] })).map(report => {
    const resolution = resolutions.get(report.id)
    const eventId = tagValues(report, 'e').find(isHex64) ?? null
    const isJudged = eventId !== null && (allowed.event.has(eventId) || denied.event.has(eventId))
    return {
      id: report.id,
      reporterPubkey: report.pubkey,
      targetPubkey: tagValues(report, 'p').find(isHex64) ?? null,
      eventId,
      type: typeOf(report),
      content: report.content,
      createdAt: report.created_at,
      status: resolution || isJudged ? 'resolved' : 'open',
      resolvedBy: resolution?.resolved_by ?? null,
      resolvedAt: resolution?.resolved_at ?? null,
      note: resolution?.note ?? null,
    }
  })
}

// The third item of a tag is the type here, but some clients put a relay there as they do elsewhere.
function typeOf({ tags }: NostrEvent): string {
  return tags.find(([name = '', , type = '']) => /^[epx]$/.test(name) && /^[\w-]+$/.test(type))?.[2] ?? 'other'
}

export const listReports = defineQuery({
  name: 'reports.list',
  summary: "List members' reports, newest first",
  route: 'GET /api/moderation/reports',
  needs: 'mod',
  input: z.object({ ...Paging, status: Status.optional().describe('Only reports in this state') }),
  output: z.object({
    reports: z.array(Report.extend({ event: ReportedEvent.nullable().describe('Null if gone, or not yours to read') })),
    total: z.int(),
  }),
  table: ({ reports }) => [COLUMNS, ...reports.map(report => COLUMNS.map(column => report[column]))],
  async run(context, { status, ...paging }) {
    const all = (await readReports(context)).filter(report => !status || report.status === status)
    const page = pageOf(all, paging)
    const reported = new Map<string | null, z.infer<typeof ReportedEvent>>()
    for (const ids of batchesOf(page.flatMap(report => report.eventId ?? []))) {
      for (const event of await readEvents(context, { ids })) {
        const channelId = tagValue(event, 'h') ?? null
        reported.set(event.id, { authorPubkey: event.pubkey, content: event.content, channelId })
      }
    }
    return {
      reports: page.map(report => ({ ...report, event: reported.get(report.eventId) ?? null })),
      total: all.length,
    }
  },
})

const resolveReport = defineAction({
  name: 'reports.resolve',
  summary: 'Mark a report as dealt with',
  route: 'POST /api/moderation/reports/:id/resolve',
  needs: 'mod',
  input: z.object({ id: EventId.describe("The report's id"), reason: Reason }),
  output: Done,
  lookUp: (context, { id }) => readEvents(context, { ids: [id], kinds: [KIND.report] }),
  async run({ db, community, actor }, { id, reason }, [report]) {
    if (!report) throw new Refusal('not-found', `there is no report ${id} here`)
    const resolved = await db
      .insertInto('report_resolutions')
      .values({
        community_id: community.id,
        event_id: id,
        resolved_by: actor.pubkey,
        note: reason,
        resolved_at: unixNow(),
      })
      .onConflict(conflict => conflict.doNothing())
      .returning('event_id')
      .executeTakeFirst()
    if (!resolved) throw new Refusal('conflict', 'this report was already resolved')
    return done
  },
})

export const reportActions = [listReports, resolveReport]
