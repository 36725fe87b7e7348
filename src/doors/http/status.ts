import { hash } from 'node:crypto'
import type { Registry } from 'prom-client'
import { NOBODY } from '../../community/gates.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { RelayStats } from '../../relay/hub.ts'
import { VERSION } from '../../runtime/version.ts'
import type { DoorParts } from '../parts.ts'
import type { App, HttpContext } from './context.ts'
import { authorizationOf, identify } from './identity.ts'

export function mountHealth(app: App, { instance, verifier }: DoorParts): void {
  app.get('/health', async c => {
    const { storage } = instance
    const isUp = await storage.isHealthy()
    const health = { version: VERSION, verifier: verifier.name, storage: storage.engine }
    return c.json({ status: isUp ? 'ok' : 'unavailable', database: isUp ? 'up' : 'down', ...health }, isUp ? 200 : 503)
  })
}

export function mountMetrics(app: App, parts: DoorParts): void {
  let registry: Promise<Registry> | undefined
  app.get('/metrics', async c => {
    await requireMetricsReader(parts, c)
    const metrics = await (registry ??= createRegistry(parts.relayStats))
    return c.body(await metrics.metrics(), 200, { 'content-type': metrics.contentType })
  })
}

async function requireMetricsReader(parts: DoorParts, c: HttpContext): Promise<void> {
  const expected = parts.site.env.GUILDHALL_METRICS_TOKEN
  // Hashes are compared, so that the time taken tells nothing of the token.
  if (expected && hash('sha256', authorizationOf(c).token) === hash('sha256', expected)) return
  const pubkey = await identify(parts, c, { isWrite: false })
  if (c.env.community.instanceOwners.has(pubkey)) return
  const code = pubkey === NOBODY ? 'auth-required' : 'restricted'
  throw new Refusal(code, 'metrics need an owner of the instance, or GUILDHALL_METRICS_TOKEN as a Bearer token')
}

async function createRegistry(stats: () => RelayStats): Promise<Registry> {
  const { collectDefaultMetrics, Counter, Gauge, Registry } = await import('prom-client')
  const registry = new Registry()
  collectDefaultMetrics({ register: registry })
  const gauge = (name: string, help: string, field: keyof RelayStats): unknown =>
    new Gauge({
      name,
      help,
      registers: [registry],
      collect() {
        this.set(stats()[field])
      },
    })
  const counter = (name: string, help: string, field: keyof RelayStats): unknown =>
    new Counter({
      name,
      help,
      registers: [registry],
      collect() {
        this.reset()
        this.inc(stats()[field])
      },
    })
  gauge('guildhall_connections', 'Open sockets', 'connections')
  gauge('guildhall_subscriptions', 'Open subscriptions', 'subscriptions')
  counter('guildhall_events_accepted_total', 'Events that got OK true', 'eventsAccepted')
  counter('guildhall_events_refused_total', 'Events that got OK false', 'eventsRefused')
  counter('guildhall_deliveries_total', 'Events passed on live', 'deliveries')
  return registry
}
