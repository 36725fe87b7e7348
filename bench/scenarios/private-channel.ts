import { z } from 'zod'
import { postAs } from '../client/admin.ts'
import { withConnections } from '../client/pool.ts'
import { itemAt } from '../workload/random.ts'
import { signerNamed, type Signer } from '../workload/signer.ts'
import { measureFanOut, roomOccupants, type Room } from './fan-out.ts'

const CHAT_MESSAGE = 9
const Created = z.object({ id: z.string() })

/** The fan-out workload again, in a channel that only the holders of one role may read. */
export async function measurePrivateFanOut(nodeUrls: readonly string[], owner: Signer): Promise<number> {
  const origin = itemAt(nodeUrls, 0).replace(/^ws/, 'http')
  const post = (path: string, payload: object): Promise<unknown> => postAs(owner, new URL(path, origin), payload)

  const outsider = signerNamed('member without the role')
  await post('/api/admin/members', { pubkey: outsider.pubkey })
  const role = Created.parse(await post('/api/admin/roles', { name: 'insiders' }))
  for (const { pubkey } of roomOccupants()) {
    await post('/api/admin/members', { pubkey })
    await post(`/api/admin/roles/${role.id}/members`, { pubkey })
  }
  const channel = Created.parse(
    await post('/api/channels', { name: 'back-room', readPermission: 'roles', readRoleIds: [role.id] }),
  )

  const room: Room = { kind: CHAT_MESSAGE, tag: ['h', channel.id], needsAuth: true }
  const deliveriesPerSecond = await measureFanOut(nodeUrls, room)
  await requireHiddenFrom(outsider, nodeUrls)
  return deliveriesPerSecond
}

/** The figure means something only if the read rule was in force. */
function requireHiddenFrom(outsider: Signer, nodeUrls: readonly string[]): Promise<void> {
  return withConnections(nodeUrls, nodeUrls.length, async connections => {
    for (const connection of connections) {
      await connection.authenticate(outsider)
      const seen = await connection.subscribe('peek', { kinds: [CHAT_MESSAGE], limit: 1 })
      if (seen.length > 0) throw new Error('A member without the role could read the private channel.')
    }
  })
}
