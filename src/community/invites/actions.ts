import { randomBytes, randomUUID } from 'node:crypto'
import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { defineAction, defineQuery, type Context } from '../actions/define.ts'
import { done, Done, Id, pageOf, Paging, Reason } from '../actions/fields.ts'
import { HELD, requireCapacity } from '../capacity.ts'
import { findChannel } from '../channels/find.ts'
import { FutureTime } from '../members/fields.ts'
import { labelsOf, requireCompatible, requireRole, RoleLabel } from '../roles/catalogue.ts'
import { findInvite, INVITE_STATUSES, roleIdsIn, statusOf, type Invite } from './invite.ts'
import { redeemInvite } from './redeem.ts'

const CODE_BYTES = 12

const Code = Id.describe('The invite code')
const Status = z.enum(INVITE_STATUSES)

const InviteRow = z.object({
  id: z.string().describe('Names the invite in the audit log, which never holds a code'),
  code: z.string(),
  url: z.string(),
  status: Status,
  roleIds: z.array(z.string()),
  channelId: z.string().nullable(),
  maxUses: z.int().nullable(),
  uses: z.int(),
  expiresAt: z.int().nullable(),
  createdBy: z.string(),
  createdAt: z.int(),
})

function describe({ community, site }: Context, invite: Invite): z.infer<typeof InviteRow> {
  const { id, code, uses } = invite
  return {
    id,
    code,
    url: `${site.urlOf(community)}/invite/${encodeURIComponent(code)}`,
    status: statusOf(community, invite),
    roleIds: roleIdsIn(community, invite),
    channelId: invite.channel_id,
    maxUses: invite.max_uses,
    uses,
    expiresAt: invite.expires_at,
    createdBy: invite.created_by,
    createdAt: invite.created_at,
  }
}

async function requireInvite(context: Context, code: string): Promise<Invite> {
  const invite = await findInvite(context, code)
  if (!invite) throw new Refusal('not-found', 'there is no such invite code; it may have been revoked')
  return invite
}

export const createInvite = defineAction({
  name: 'invites.create',
  summary: 'Make an invite link',
  route: 'POST /api/admin/invites',
  needs: 'admin',
  creates: true,
  secrets: ['code'],
  input: z.object({
    maxUses: z.int32().min(1).nullish().describe('How many keys it admits; no limit if left out'),
    expiresAt: FutureTime.nullish().describe('When it stops working, in Unix seconds'),
    roleIds: z.array(Id).max(100).optional().describe('Roles that come with it'),
    channelId: Id.optional().describe('A channel that it also makes the key a member of'),
    code: Code.optional().describe('Random if left out'),
  }),
  output: InviteRow,
  async run(context, { maxUses = null, expiresAt = null, roleIds = [], channelId = null, code }) {
    const { db, community, actor } = context
    requireCompatible(roleIds.map(id => requireRole(community, id)))
    if (channelId !== null) findChannel(context, channelId)
    const invites = db.selectFrom('invites').select(HELD).where('community_id', '=', community.id)
    requireCapacity('invites', (await invites.executeTakeFirstOrThrow()).held)
    if (code !== undefined && (await findInvite(context, code))) {
      throw new Refusal('duplicate', 'that invite code already exists')
    }
    const invite: Invite = {
      community_id: community.id,
      id: randomUUID(),
      code: code ?? randomBytes(CODE_BYTES).toString('hex'),
      channel_id: channelId,
      role_ids: JSON.stringify([...new Set(roleIds)]),
      max_uses: maxUses,
      uses: 0,
      expires_at: expiresAt,
      created_by: actor.pubkey,
      created_at: unixNow(),
    }
    await db.insertInto('invites').values(invite).execute()
    return describe(context, invite)
  },
})

export const listInvites = defineQuery({
  name: 'invites.list',
  summary: 'List invites, newest first',
  route: 'GET /api/admin/invites',
  needs: 'admin',
  input: z.object({ ...Paging, status: Status.optional().describe('Only invites in this state') }),
  output: z.object({ invites: z.array(InviteRow), total: z.int() }),
  async run(context, { status, ...paging }) {
    const rows = await context.db
      .selectFrom('invites')
      .selectAll()
      .where('community_id', '=', context.community.id)
      .orderBy('created_at', 'desc')
      .orderBy('id')
      .execute()
    const invites = rows.map(row => describe(context, row)).filter(invite => !status || invite.status === status)
    return { invites: pageOf(invites, paging), total: invites.length }
  },
})

export const revokeInvite = defineAction({
  name: 'invites.revoke',
  summary: 'Stop an invite from working; those who used it stay',
  route: 'DELETE /api/admin/invites/:code',
  needs: 'admin',
  destructive: true,
  secrets: ['code'],
  input: z.object({ code: Code, reason: Reason }),
  output: Done,
  async run(context, { code }) {
    context.audit({ target: (await requireInvite(context, code)).id })
    await context.db
      .deleteFrom('invites')
      .where(where => where.and({ community_id: context.community.id, code }))
      .execute()
    return done
  },
})

const showInvite = defineQuery({
  name: 'invites.show',
  summary: 'Show what an invite leads to',
  route: 'GET /api/invites/:code',
  needs: 'none',
  input: z.object({ code: Code }),
  output: z.object({
    status: Status,
    community: z.object({ name: z.string(), description: z.string(), icon: z.string().nullable() }),
    roles: z.array(RoleLabel),
    channel: z.object({ id: z.string(), name: z.string() }).nullable(),
    expiresAt: z.int().nullable(),
  }),
  async run(context, { code }) {
    const { community } = context
    const { relay_name, relay_description, relay_icon } = community.settings
    const invite = await requireInvite(context, code)
    const status = statusOf(community, invite)
    // A spent code tells nothing of what is inside.
    const channel = status === 'active' ? community.layout.channels.get(invite.channel_id ?? '') : undefined
    return {
      status,
      community: { name: relay_name, description: relay_description, icon: relay_icon || null },
      roles: status === 'active' ? labelsOf(community, roleIdsIn(community, invite)) : [],
      channel: channel ? { id: channel.id, name: channel.name } : null,
      expiresAt: invite.expires_at,
    }
  },
})

export const acceptInvite = defineAction({
  name: 'invites.redeem',
  summary: 'Join with an invite code',
  route: 'POST /api/invites/:code/redeem',
  needs: 'any',
  secrets: ['code'],
  input: z.object({ code: Code }),
  output: z.object({
    joined: z.boolean().describe('False for a key that was a member already'),
    roleIds: z.array(z.string()).describe('The roles that it gained'),
    channelId: z.string().nullable(),
  }),
  run: (context, { code }) => redeemInvite(context, code),
})

export const inviteActions = [createInvite, listInvites, revokeInvite, showInvite, acceptInvite]
