import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { withGuildhall, type Deployment } from './guildhall.ts'
import type { Options } from './options.ts'
import { measureSuite, type Measurements } from './steps/suite.ts'
import { signerNamed } from './workload/signer.ts'
import { loadWorkload, type Workload } from './workload/workload.ts'

/** What the scenarios of one run share. Slow parts are made on first use. */
export class Run {
  readonly options: Options
  readonly owner = signerNamed(randomBytes(32).toString('hex'))
  readonly #secret = randomBytes(32).toString('hex')
  readonly #folder: string
  #workload: Workload | undefined
  #baseline: Promise<Measurements> | undefined

  constructor(options: Options, folder: string) {
    this.options = options
    this.#folder = folder
  }

  get workload(): Workload {
    return (this.#workload ??= loadWorkload({ seed: this.options.seed, eventCount: this.options.events }))
  }

  /** Deployments of one name share their data. */
  deployment(name: string, flags: string[] = ['--open'], nodes = 1): Deployment {
    const { server, profile } = this.options
    const dataFolder = join(this.#folder, name)
    return { server, profile, dataFolder, ownerPubkey: this.owner.pubkey, secret: this.#secret, flags, nodes }
  }

  /** One open node on SQLite: what every other set-up is compared with. */
  baseline(): Promise<Measurements> {
    return (this.#baseline ??= this.measure(this.deployment('open'), this.workload))
  }

  /** A deployment that holds the workload. */
  async loadedDeployment(): Promise<Deployment> {
    await this.baseline()
    return this.deployment('open')
  }

  measure(deployment: Deployment, workload: Workload): Promise<Measurements> {
    return withGuildhall(deployment, async guildhall => ({
      ...(await measureSuite(guildhall, workload)),
      anonymousMegabytes: guildhall.megabytes('RssAnon'),
    }))
  }
}
