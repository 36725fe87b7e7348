import { z } from 'zod'
import { defineQuery } from '../actions/define.ts'
import { pageOf, Paging, Pubkey, Text } from '../actions/fields.ts'
import { isAtLeast } from '../ranks.ts'
import { SEVERITY, type AlertType } from '../security/alerts.ts'

const DEFAULT_PAGE = 100

const Entry = z.object({
  id: z.int(),
  actorPubkey: z.string(),
  action: z.string(),
  target: z.string().nullable(),
  targetPubkey: z.string().nullable(),
  reason: z.string().nullable(),
  door: z.string(),
  details: z
    .unknown()
    .describe('The input. Null below the rank admin, since it may tell of channels that a mod cannot read'),
  createdAt: z.int(),
})

const listAudit = defineQuery({
  name: 'audit.list',
  summary: 'List privileged changes, newest first',
  route: 'GET /api/moderation/log',
  needs: 'mod',
  input: z.object({ ...Paging, actor: Pubkey.optional(), action: Text(100).optional() }),
  output: z.object({ actions: z.array(Entry), hasMore: z.boolean() }),
  table: ({ actions }) => [
    ['createdAt', 'actorPubkey', 'action', 'target', 'reason', 'door'],
    ...actions.map(entry => [entry.createdAt, entry.actorPubkey, entry.action, entry.target, entry.reason, entry.door]),
  ],
  async run({ db, community, actor: { rank } }, { limit = DEFAULT_PAGE, offset = 0, actor, action }) {
    const rows = await db
      .selectFrom('audit')
      .selectAll()
      .where(where => where.and({ community_id: community.id, actor, action }))
      .orderBy('id', 'desc')
      .limit(limit + 1)
      .offset(offset)
      .execute()
    const actions = rows.slice(0, limit).map(({ id, target, reason, door, ...row }) => {
      const details = JSON.parse(row.details) as Record<string, unknown> | null
      const isOther = details?.id === target || details?.sha256 === target || details?.type === 'event'
      const targetPubkey = !isOther && /^[0-9a-f]{64}$/.test(target ?? '') ? target : null
      return {
        id,
        actorPubkey: row.actor,
        action: row.action,
        target,
        targetPubkey,
        reason,
        door,
        details: isAtLeast(rank, 'admin') ? details : null,
        createdAt: row.created_at,
      }
    })
    return { actions, hasMore: rows.length > limit }
  },
})

const Type = z.enum(Object.keys(SEVERITY) as AlertType[])
const Severity = z.enum(['HIGH', 'MEDIUM', 'LOW'])

const Alert = z.object({
  type: Type,
  severity: Severity,
  actor: z.string(),
  detail: z.string(),
  count: z.int(),
  createdAt: z.int(),
  lastAt: z.int(),
})

const listAlerts = defineQuery({
  name: 'security.list',
  summary: 'List security alerts, latest first',
  route: 'GET /api/admin/security',
  needs: 'admin',
  input: z.object({ ...Paging, type: Type.optional(), severity: z.string().toUpperCase().pipe(Severity).optional() }),
  output: z.object({ alerts: z.array(Alert) }),
  async run({ db, community, site }, { type, severity, ...paging }) {
    await site.alerts.flush()
    const rows = await db
      .selectFrom('alerts')
      .selectAll()
      .where(where => where.and({ community_id: community.id, type }))
      .orderBy('last_at', 'desc')
      .orderBy('type')
      .orderBy('actor')
      .execute()
    const alerts = rows.map(({ actor, detail, count, first_at, last_at, ...row }) => {
      const type = row.type as AlertType
      return { type, severity: SEVERITY[type], actor, detail, count, createdAt: first_at, lastAt: last_at }
    })
    return {
      alerts: pageOf(
        alerts.filter(alert => !severity || alert.severity === severity),
        paging,
      ),
    }
  },
})

export const auditActions = [listAudit, listAlerts]
