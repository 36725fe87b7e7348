import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, defineQuery, type ChangeContext, type Context } from '../actions/define.ts'
import { Id, LONGEST_REASON, pageOf, Paging, Text } from '../actions/fields.ts'
import { seatMember } from '../channels/seats.ts'
import { displayNamesOf } from '../members/directory.ts'
import { admitMember } from '../members/membership.ts'
import { requireCompatible, requireRole } from '../roles/catalogue.ts'
import { grantRole } from '../roles/grants.ts'
import type { Community } from '../state/model.ts'
import { fileRequest, LONGEST_MESSAGE } from './file.ts'
import { describeRequest, RequestRow, RequestStatus, shutGatesOf } from './request.ts'

const Decision = z.object({
  id: Id.describe("The request's id"),
  reason: Text(LONGEST_REASON).optional().describe('Why; the one who asked can read it'),
})

async function findRequests(
  { db, community }: Context,
  match: { pubkey?: string; status?: string; category_id?: string },
): Promise<RequestRow[]> {
  const rows = await db
    .selectFrom('access_requests')
    .selectAll()
    .where(where => where.and({ community_id: community.id, ...match }))
    .orderBy('created_at', 'desc')
    .orderBy('id')
    .execute()
  return rows.map(describeRequest)
}

async function decide(
  context: ChangeContext,
  { id, reason }: z.output<typeof Decision>,
  status: 'approved' | 'rejected',
): Promise<RequestRow> {
  const { db, community, actor } = context
  const key = { community_id: community.id, id }
  const request = await db
    .selectFrom('access_requests')
    .selectAll()
    .where(where => where.and(key))
    .executeTakeFirst()
  if (!request) throw new Refusal('not-found', `there is no request ${JSON.stringify(id)} here`)
  if (request.status !== 'pending') throw new Refusal('conflict', `this request was already ${request.status}`)
  const decision = { status, reason: reason ?? null, decided_by: actor.pubkey }
  await db
    .updateTable('access_requests')
    .set(decision)
    .where(where => where.and(key))
    .execute()
  context.audit({ target: request.pubkey })
  return describeRequest({ ...request, ...decision })
}

function rolesToGrant(community: Community, request: RequestRow, preferredId?: string): string[] {
  const roleIds = preferredId === undefined ? [] : [preferredId]
  for (const gate of shutGatesOf(community, request)) {
    const [first] = gate
    if (first === undefined)
      throw new Refusal('conflict', 'no role opens what this request asks for; give it one first')
    if (!gate.some(id => roleIds.includes(id))) roleIds.push(first)
  }
  requireCompatible(roleIds.map(id => requireRole(community, id)))
  return roleIds
}

const createRequest = defineAction({
  name: 'requests.create',
  summary: 'Ask to join the community, a category or a channel',
  route: 'POST /api/access-requests',
  needs: 'any',
  creates: true,
  unaudited: true,
  backoff: 'access_request',
  input: z.object({
    categoryId: Id.nullish().describe('With no category or channel, the community is asked for'),
    channelId: Id.nullish().describe('A channel to ask for'),
    message: Text(LONGEST_MESSAGE).nullish().describe('A word to the admins'),
  }),
  output: RequestRow,
  run: fileRequest,
})

const listOwnRequests = defineQuery({
  name: 'requests.mine',
  summary: 'List your own requests and what became of them',
  route: 'GET /api/access-requests',
  needs: 'any',
  input: z.object(Paging),
  output: z.object({ requests: z.array(RequestRow) }),
  async run(context, paging) {
    return { requests: pageOf(await findRequests(context, { pubkey: context.actor.pubkey }), paging) }
  },
})

const listRequests = defineQuery({
  name: 'requests.list',
  summary: 'List access requests, newest first',
  route: 'GET /api/admin/access-requests',
  needs: 'admin',
  input: z.object({
    ...Paging,
    status: RequestStatus.optional().describe('Only requests in this state'),
    categoryId: Id.optional().describe('Only requests for this category'),
  }),
  output: z.object({
    requests: z.array(
      RequestRow.extend({
        displayName: z.string().nullable(),
        roleIds: z.array(z.string()).describe('Roles that would open what a pending request asks for'),
      }),
    ),
    total: z.int(),
  }),
  async run(context, { status, categoryId, ...paging }) {
    const all = await findRequests(context, { status, category_id: categoryId })
    const page = pageOf(all, paging)
    const names = await displayNamesOf(context, page)
    const requests = page.map(request => ({
      ...request,
      displayName: names.get(request.pubkey) ?? null,
      roleIds: request.status === 'pending' ? [...new Set(shutGatesOf(context.community, request).flat())] : [],
    }))
    return { requests, total: all.length }
  },
})

const approveRequest = defineAction({
  name: 'requests.approve',
  summary: 'Admit the key, with the role that opens what it asked for',
  route: 'POST /api/admin/access-requests/:id/approve',
  needs: 'admin',
  input: Decision.extend({ roleId: Id.optional().describe('The role to give; by default the first that opens it') }),
  output: RequestRow.extend({ roleIds: z.array(z.string()).describe('The roles that were given') }),
  async run(context, input) {
    const request = await decide(context, input, 'approved')
    const { pubkey, channelId } = request
    const roleIds = rolesToGrant(context.community, request, input.roleId)
    await admitMember(context, pubkey)
    for (const roleId of roleIds) await grantRole(context, pubkey, roleId)
    if (channelId !== null) await seatMember(context, channelId, pubkey)
    return { ...request, roleIds }
  },
})

const rejectRequest = defineAction({
  name: 'requests.reject',
  summary: 'Turn a request down; the key may ask again',
  route: 'POST /api/admin/access-requests/:id/reject',
  needs: 'admin',
  input: Decision,
  output: RequestRow,
  run: (context, input) => decide(context, input, 'rejected'),
})

export const requestActions = [createRequest, listOwnRequests, listRequests, approveRequest, rejectRequest]
