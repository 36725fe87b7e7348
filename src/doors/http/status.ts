import { hash } from 'node:crypto'
import type { Registry } from 'prom-client'
import { NOBODY } from '../../community/gates.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { RelayStats } from '../../relay/context.ts'
import { VERSION } from '../../runtime/version.ts'
import type { DoorParts } from '../parts.ts'
import type { App, HttpContext } from './context.ts'
import { authorizationOf, identify } from './identity.ts'

type Reading = (stats: RelayStats) => number

export function mountHealth(app: App, { instance, verifier, relayStats }: DoorParts): void {
  app.get('/health', async c => {
    const { storage } = instance
    const isUp = await storage.isHealthy()
    const health = {
      version: VERSION,
      verifier: verifier.name,
      storage: storage.engine,
      upstream: relayStats().upstream?.state,
    }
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
  const gauge = (name: string, help: string, read: Reading): unknown =>
    new Gauge({
      name,
      help,
      registers: [registry],
      collect() {
        this.set(read(stats()))
      },
    })
  const counter = (name: string, help: string, read: Reading): unknown =>
    new Counter({
      name,
      help,
      registers: [registry],
      collect() {
        this.reset()
        this.inc(read(stats()))
      },
    })
  gauge('guildhall_connections', 'Open sockets', now => now.connections)
  gauge('guildhall_subscriptions', 'Open subscriptions', now => now.subscriptions)
  counter('guildhall_events_accepted_total', 'Events that got OK true', now => now.eventsAccepted)
  counter('guildhall_events_refused_total', 'Events that got OK false', now => now.eventsRefused)
  counter('guildhall_deliveries_total', 'Events passed on live', now => now.deliveries)
  if (stats().upstream) {
    gauge('guildhall_upstream_down', '1 while the upstream is out of reach', now =>
      Number(now.upstream?.state === 'down'),
    )
    counter('guildhall_upstream_junk_total', 'Upstream messages that were dropped', now => now.upstream?.junk ?? 0)
  }
  return registry
}
