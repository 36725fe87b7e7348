import { z } from 'zod'
import { adminAt } from '../client/admin.ts'
import { eventMessage } from '../client/connection.ts'
import { withConnection } from '../client/pool.ts'
import { times } from '../workload/random.ts'
import { nowInSeconds, signerNamed, type Signer } from '../workload/signer.ts'

export const MEMBERS = 10_000
export const CHANNEL_IDS = times(200, index => `channel-${index}`)
/** May read every tenth channel. */
export const GUEST = signerNamed('guest')
/** A member with no role, who may read no channel. */
export const OUTSIDER = signerNamed('outsider')

const CREATE_GROUP = 9007
const Created = z.object({ id: z.string() })

/** Fills a community with members and with channels that need a role, which the `insiders` get. */
export async function buildPrivateCommunity(url: string, owner: Signer, insiders: readonly Signer[]): Promise<void> {
  const admin = adminAt(url, owner)
  const createRole = async (name: string): Promise<string> =>
    Created.parse(await admin('POST', '/api/admin/roles', { name })).id
  const [insiderRole, guestRole] = [await createRole('insiders'), await createRole('guests')]

  const rows = [...insiders.map(({ pubkey }) => `${pubkey},insiders`), `${GUEST.pubkey},guests`, `${OUTSIDER.pubkey},`]
  while (rows.length < MEMBERS) rows.push(`${signerNamed(`member ${rows.length}`).pubkey},`)
  await admin('POST', '/api/admin/members/import', { text: ['pubkey,roles', ...rows].join('\n') })

  // A NIP-29 event chooses its channel's id, which the signed workload has to know beforehand.
  await withConnection({ urls: [url], identity: () => owner }, async connection => {
    for (const [index, id] of CHANNEL_IDS.entries()) {
      const creation = owner.sign({ kind: CREATE_GROUP, tags: [['h', id]], content: '', created_at: nowInSeconds() })
      await connection.submit(eventMessage(creation))
      const readRoleIds = index % 10 === 0 ? [insiderRole, guestRole] : [insiderRole]
      await admin('PATCH', `/api/admin/channels/${id}`, { readPermission: 'roles', readRoleIds })
    }
  })
}
