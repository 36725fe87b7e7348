import pg, { type Client } from 'pg'
import type { Logger } from '../../runtime/logger.ts'
import type { Listeners } from '../listeners.ts'
import { CatchUp } from './catch-up.ts'
import { clientConfig } from './pool.ts'
import { CHANNEL } from './session.ts'

/** Looking now and then without being told finds out a connection that has gone silent. */
const HEARTBEAT_MS = 2000
const SILENCE_MS = 10_000
const RETRY_MS = 250

/** Keeps this node up with the others over one listening connection, which it opens again whenever it is lost. */
export class Follower {
  /** False from the loss of the connection until access is reloaded and missed events are delivered. */
  isCurrent = false
  readonly catchUp: CatchUp
  private client: Client | undefined
  private following: Promise<void> | undefined
  private isStopped = false
  private hasNews = false
  private endWait: (() => void) | undefined

  constructor(
    private readonly url: string,
    private readonly origin: number,
    listeners: Listeners,
    private readonly logger: Logger,
  ) {
    this.catchUp = new CatchUp(origin, listeners)
  }

  async start(): Promise<void> {
    await this.catchUp.skipHistory(await this.listen())
    this.isCurrent = true
    this.following = this.follow()
  }

  /** After a commit in doubt this node's memory may be behind its own writes, so it starts afresh. */
  doubt(seqs: readonly number[]): void {
    this.catchUp.doubt(seqs)
    this.drop(this.client, new Error('a commit went unanswered'))
  }

  async stop(): Promise<void> {
    this.isStopped = true
    this.wake()
    await this.following
    await this.client?.end()
  }

  private async follow(): Promise<void> {
    while (!this.isStopped) {
      this.hasNews = false
      try {
        await (this.client ? this.catchUp.run(this.client, 'announced') : this.rejoin())
      } catch (error) {
        this.drop(this.client, error)
        this.hasNews = false
      }
      if (!this.hasNews && !this.isStopped) await this.wait(this.client ? HEARTBEAT_MS : RETRY_MS)
    }
  }

  private async rejoin(): Promise<void> {
    const client = await this.listen()
    await this.catchUp.run(client, 'all')
    this.isCurrent = this.client === client
    if (this.isCurrent) this.logger.info('the database is back, and this node has caught up')
  }

  private async listen(): Promise<Client> {
    const client = new pg.Client({ ...clientConfig(this.url), query_timeout: SILENCE_MS })
    this.client = client
    client.on('error', error => this.drop(client, error))
    client.on('notification', ({ payload }) => {
      if (payload !== String(this.origin)) this.wake()
    })
    await client.connect()
    await client.query(`set enable_seqscan = off; listen ${CHANNEL}`)
    return client
  }

  private drop(client: Client | undefined, cause: unknown): void {
    if (!client || client !== this.client) return
    this.logger[this.isCurrent ? 'warn' : 'debug']({ cause: String(cause) }, 'lost the database; trying again')
    this.isCurrent = false
    this.client = undefined
    client.end().catch(() => undefined)
    this.wake()
  }

  private wake(): void {
    this.hasNews = true
    this.endWait?.()
  }

  private async wait(ms: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    await new Promise<void>(resolve => {
      this.endWait = resolve
      timer = setTimeout(resolve, ms)
    })
    clearTimeout(timer)
  }
}
