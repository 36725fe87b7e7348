// Times requests against two servers, of which one holds ten times the events of the other.
import { createHash } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { openInstance } from '../../src/community/instance.ts'
import { batchesOf } from '../../src/community/members/batches.ts'
import { placementOf } from '../../src/community/read-rule.ts'
import { createClient, keySigner, type ApiClient, type NostrEvent } from '../../src/nostr/index.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { startServer } from '../../src/server.ts'
import { percentile, secondsTaken } from '../steps/statistics.ts'

export type Unsigned = Pick<NostrEvent, 'kind' | 'pubkey' | 'tags'>

export interface Comparison {
  /** The larger of the two sizes. */
  size: number
  /** `viewer` is the key that sends the requests. */
  eventsOf(size: number, viewer: string): Unsigned[]
  /** Each gives the number of items in its answer, which must be the same at both sizes. */
  requests: Record<string, (client: ApiClient) => Promise<number>>
}

const WARM_UP = 20
const ROUNDS = 150

export const hexOf = (name: string): string => createHash('sha256').update(name).digest('hex')

/** Events go straight into the store, unsigned. The id of the nth is `hexOf('event n')`. */
async function fill(options: Parameters<typeof openInstance>[0], drafts: Unsigned[]): Promise<void> {
  const instance = await openInstance(options)
  const community = instance.find()
  const events = drafts.map((draft, n) => {
    return { ...draft, id: hexOf(`event ${n}`), created_at: 1_700_000_000 + n, content: '', sig: '0'.repeat(128) }
  })
  for (const batch of batchesOf(events)) {
    const entries = batch.map(event => {
      return { communityId: community.id, event, json: JSON.stringify(event), ...placementOf(community, event) }
    })
    await Promise.all(entries.map(entry => instance.storage.events.save(entry)))
  }
  await instance.close()
}

export async function compare(comparison: Comparison): Promise<void> {
  const secretKey = generateSecretKey()
  const viewer = getPublicKey(secretKey)
  const folder = mkdtempSync(join(tmpdir(), 'guildhall-bench-'))
  const servers = []
  try {
    const clients: ApiClient[] = []
    for (const size of [comparison.size / 10, comparison.size]) {
      const options = { dataDir: join(folder, String(size)), adminPubkeys: [viewer], logger: createLogger('error') }
      await fill(options, comparison.eventsOf(size, viewer))
      const server = await startServer({ ...options, port: 0 })
      servers.push(server)
      const { url } = server
      clients.push(createClient({ url, token: await createClient({ url }).signIn(keySigner(secretKey)) }))
    }
    for (const [name, request] of Object.entries(comparison.requests))
      console.log(name, await measure(clients, request))
  } finally {
    for (const server of servers) await server.close()
    rmSync(folder, { recursive: true })
  }
}

/** The servers take turns, so that other load on the machine falls on both alike. */
async function measure(clients: ApiClient[], request: (client: ApiClient) => Promise<number>): Promise<string> {
  const sides = clients.map(client => ({ client, seconds: [] as number[] }))
  const counts = new Set<number>()
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const { client, seconds } of sides)
      seconds.push(await secondsTaken(async () => counts.add(await request(client))))
  }
  const [count] = counts
  if (!count || counts.size > 1) throw new Error(`the answers differ or are empty: ${[...counts].join(', ')} items`)
  const [small = NaN, large = NaN] = sides.map(({ seconds }) => percentile(seconds.slice(WARM_UP), 50) * 1000)
  return `(${count} items): ${small.toFixed(2)} ms at a tenth, ${large.toFixed(2)} ms in full, ratio ${(large / small).toFixed(2)}`
}
