import { createServer } from 'node:http'
import { nsecEncode } from 'nostr-tools/nip19'
import { generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import type { Site } from './community/actions/define.ts'
import { createRunner } from './community/actions/runner.ts'
import { gatewayPolicyOf } from './community/gateway-rule.ts'
import { openInstance, type Instance, type InstanceOptions } from './community/instance.ts'
import { COMMUNITY_JOBS, startJobs } from './community/jobs.ts'
import { createAlerts } from './community/security/alerts.ts'
import { createServices } from './community/services.ts'
import { createAddresses, listeningUrl } from './doors/http/addresses.ts'
import { createHttpListener } from './doors/http/app.ts'
import { limitConnections } from './doors/http/connections.ts'
import { startMqDoor } from './doors/mq/door.ts'
import type { DoorParts } from './doors/parts.ts'
import { hostRelays } from './doors/relays.ts'
import { FEATURES } from './features/list.ts'
import { parseEvent } from './nostr/event.ts'
import { openGateway } from './relay/gateway/gateway.ts'
import { createRelayHub } from './relay/hub.ts'
import { startVerifier, type Verifier } from './relay/verifier.ts'
import { listen } from './runtime/listen.ts'
import { trackRequests } from './runtime/requests.ts'
import { lockFolder } from './storage/sqlite/folder-lock.ts'
import type { Storage } from './storage/types.ts'

export interface ServerOptions extends InstanceOptions {
  port?: number
  strictPort?: boolean
  host?: string
  verifier?: Verifier['name']
  /** The ws(s) URL of a relay that keeps the default community's events. */
  upstream?: string
  /** Where features read their secrets. Default: the process's variables. */
  env?: Site['env']
  /** Given the secret of the owner that a first start makes when it is told of none. */
  onOwnerKey?: (nsec: string) => void
}

export interface RunningServer {
  /** The address listened on. */
  url: string
  publicUrl: string
  port: number
  wantedPort: number
  ownerPubkeys: string[]
  relayPubkey: string
  verifier: Verifier['name']
  engine: Storage['engine']
  isOpen: boolean
  /** Finishes pending writes first. */
  close(): Promise<void>
}

/** Registers a step of the shutdown. The steps run last to first. */
type Defer = (step: () => unknown) => void

const HEADERS_TIMEOUT_MS = 20_000

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const steps: (() => unknown)[] = []
  let closing: Promise<void> | undefined
  const runSteps = async (): Promise<void> => {
    const failures: unknown[] = []
    for (const step of steps.toReversed()) {
      try {
        await step()
      } catch (error) {
        // The later steps still have to close the database and free the folder.
        failures.push(error)
      }
    }
    if (failures.length > 0) throw failures[0]
  }
  const close = (): Promise<void> => (closing ??= runSteps())
  try {
    return { ...(await assemble(options, step => steps.push(step))), close }
  } catch (error) {
    await close().catch((err: unknown) => options.logger.warn({ err }, 'a failed start was not cleaned up'))
    throw error
  }
}

async function assemble(options: ServerOptions, defer: Defer): Promise<Omit<RunningServer, 'close'>> {
  const { dataDir, logger, host = '127.0.0.1', env = process.env } = options
  if (!options.databaseUrl) defer(lockFolder(dataDir))
  // Its threads start while the database opens.
  const starting = startVerifier({ prefer: options.verifier, logger })
  const started = starting.catch(() => undefined)
  defer(async () => (await started)?.close())
  const local = await openInstance(options)
  defer(() => local.close())
  const verifier = await starting
  await local.ensureOwner(() => makeOwner(options))
  const gateway = options.upstream
    ? await openGateway({
        url: options.upstream,
        local: local.storage,
        policy: gatewayPolicyOf(local.find()),
        verifier,
        logger,
      })
    : undefined
  defer(() => gateway?.close())
  const instance: Instance = gateway ? { ...local, storage: gateway.storage } : local

  // Nothing is awaited between listening and adding the handlers, so no request goes unanswered.
  const http = createServer({ headersTimeout: HEADERS_TIMEOUT_MS, connectionsCheckingInterval: HEADERS_TIMEOUT_MS / 4 })
  const { port, wantedPort } = await listen(http, { ...options, host })
  const addresses = createAddresses(instance, { host, port, publicUrl: options.publicUrl })
  const hub = createRelayHub({ storage: instance.storage, sink: gateway?.sink, verifier, logger })
  const services = createServices(() => parts)
  const site: Site = {
    alerts: createAlerts(instance),
    dataDir,
    env,
    service: services.get,
    urlOf: community => addresses.urlsOf(community)[0],
    publish: (community, { pubkey, address }, event) =>
      relays.of(community).publish({ address, pubkeys: [pubkey] }, event),
    async verify(value) {
      const event = parseEvent(value)
      await verifier.verify(event)
      return event
    },
  }
  const relayStats: DoorParts['relayStats'] = () => ({ ...hub.stats(), upstream: gateway?.stats() })
  const runner = createRunner(instance, site)
  const parts: DoorParts = { instance, runner, site, verifier, addresses, relayStats }
  const relays = hostRelays(hub, parts)
  limitConnections(http, instance)
  http.on('request', createHttpListener(parts)).on('upgrade', relays.upgrade)

  defer(() => site.alerts.flush().catch(error => logger.warn({ err: error }, 'the last alerts were not written')))
  defer(() => hub.close())
  defer(services.close)
  defer(startJobs([...COMMUNITY_JOBS, ...FEATURES.flatMap(feature => feature.jobs ?? [])], parts))
  defer(trackRequests(http))
  await gateway?.checkUpstream(
    [...instance.communities.values()].map(community => ({
      pubkey: community.pubkey,
      urls: addresses.urlsOf(community),
    })),
  )
  for (const feature of FEATURES) await feature.start?.(parts)
  await startMqDoor(parts)

  const facts = { url: listeningUrl({ host, port }), port, verifier: verifier.name, engine: instance.storage.engine }
  logger.info(facts, 'serving')
  return { ...facts, ...describeDefault(instance, site), wantedPort }
}

function makeOwner({ onOwnerKey }: ServerOptions): string {
  if (!onOwnerKey) throw new Error('a first start needs adminPubkeys or onOwnerKey')
  const secretKey = generateSecretKey()
  onOwnerKey(nsecEncode(secretKey))
  return getPublicKey(secretKey)
}

function describeDefault(
  instance: Instance,
  site: Site,
): Pick<RunningServer, 'publicUrl' | 'ownerPubkeys' | 'relayPubkey' | 'isOpen'> {
  const community = instance.find()
  const { read_access, write_access } = community.settings
  return {
    publicUrl: site.urlOf(community),
    ownerPubkeys: [...community.instanceOwners],
    relayPubkey: community.pubkey,
    isOpen: read_access === 'public' && write_access === 'public',
  }
}
