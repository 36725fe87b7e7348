import type { Selectable } from 'kysely'
import { z } from 'zod'
import type { Tables } from '../../storage/tables.ts'
import { holdsAnyRole } from '../standing.ts'
import type { Community } from '../state/model.ts'

export type AccessRequest = Selectable<Tables['access_requests']>

export const RequestStatus = z.enum(['pending', 'approved', 'rejected'])

export const RequestRow = z.object({
  id: z.string(),
  pubkey: z.string(),
  categoryId: z.string().nullable(),
  channelId: z.string().nullable(),
  message: z.string().nullable(),
  status: RequestStatus,
  reason: z.string().nullable().describe('Given with the decision'),
  decidedBy: z.string().nullable(),
  createdAt: z.int(),
})

export type RequestRow = z.infer<typeof RequestRow>

export function describeRequest(request: AccessRequest): RequestRow {
  const { id, pubkey, message, reason } = request
  return {
    id,
    pubkey,
    categoryId: request.category_id,
    channelId: request.channel_id,
    message,
    status: RequestStatus.parse(request.status),
    reason,
    decidedBy: request.decided_by,
    createdAt: request.created_at,
  }
}

/** The role gates between a key and what it asks for. Any one role of a gate opens it; an empty gate has none left. */
export function shutGatesOf(community: Community, { pubkey, categoryId, channelId }: RequestRow): string[][] {
  const { roles, categories, channels } = community.layout
  const channel = channels.get(channelId ?? '')
  const categoryGate = categories.get(categoryId ?? channel?.categoryId ?? '')?.roleIds ?? []
  return [
    ...(categoryGate.length > 0 ? [categoryGate] : []),
    ...(channel?.keptGates ?? []),
    ...(channel?.readPermission === 'roles' ? [channel.readRoleIds] : []),
  ]
    .filter(gate => !holdsAnyRole(community, pubkey, gate))
    .map(gate => gate.filter(id => roles.has(id)))
}
