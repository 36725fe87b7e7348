import { rmSync } from 'node:fs'
import { onTestFinished } from 'vitest'
import type { Rank } from '../../src/community/ranks.ts'
import { readPins } from '../../src/community/settings/pins.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { startServer, type RunningServer, type ServerOptions } from '../../src/server.ts'
import { createKey, type Key } from './keys.ts'
import { createPerson, type Person } from './person.ts'
import { Socket } from './socket.ts'
import { freshDatabase, type EngineName, type TestDatabase } from './storage.ts'

export interface HallOptions extends Partial<ServerOptions> {
  engine?: EngineName
  open?: boolean
  /** Pinned settings. Rate limits are off unless this turns them on. */
  set?: Record<string, string | number | boolean>
}

/** A real server in this process, on a free loopback port. */
export interface Hall {
  url: string
  wsUrl: string
  relayPubkey: string
  database: TestDatabase
  owner: Person
  stranger(key?: Key): Person
  member(rank?: Rank): Promise<Person>
  /** A socket that has not authenticated. */
  connect(): Promise<Socket>
  /** Stops and starts again on the same data and port. */
  restart(changes?: HallOptions): Promise<void>
  close(): Promise<void>
}

/** Closed when the test ends. */
export async function startHall(options: HallOptions = {}): Promise<Hall> {
  const hall = await openHall(options)
  onTestFinished(() => hall.close())
  return hall
}

/** For `beforeAll`. The caller closes it. */
export async function openHall(options: HallOptions = {}): Promise<Hall> {
  const database = await freshDatabase(options.engine ?? 'sqlite')
  const ownerKey = createKey()
  const start = ({ open = false, set, env = {}, ...rest }: HallOptions): Promise<RunningServer> => {
    const sets = Object.entries({ rate_limits_enabled: false, ...set }).map(([name, value]) => `${name}=${value}`)
    return startServer({
      ...database,
      port: 0,
      secret: 'a secret for tests',
      adminPubkeys: [ownerKey.pubkey],
      logger: createLogger(process.env.GUILDHALL_LOG_LEVEL ?? 'error'),
      pins: readPins({ sets, open, env }),
      env,
      ...rest,
    })
  }

  let server = await start(options)
  const { url, publicUrl, port, relayPubkey } = server
  const wsUrl = url.replace(/^http/, 'ws')
  const stranger = (key?: Key): Person => createPerson({ url, publicUrl }, key)
  const owner = stranger(ownerKey)
  return {
    url,
    wsUrl,
    relayPubkey,
    database,
    owner,
    stranger,
    async member(rank = 'member') {
      const person = stranger()
      await owner.act('members.add', { pubkey: person.pubkey })
      if (rank !== 'member') await owner.act('members.role', { pubkey: person.pubkey, role: rank })
      return person
    },
    connect: () => Socket.open(wsUrl),
    async restart(changes) {
      await server.close()
      server = await start({ ...options, ...changes, port, strictPort: true })
    },
    async close() {
      await server.close()
      rmSync(database.dataDir, { recursive: true, force: true })
    },
  }
}
