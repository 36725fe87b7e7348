import { unixNow } from '../nostr/time.ts'
import type { Site } from './actions/define.ts'
import type { Runner } from './actions/runner.ts'
import type { Instance } from './instance.ts'
import { endExpiredStanding } from './members/expiry.ts'
import { forgetOldAlerts } from './security/alerts.ts'
import { snapshotJobs } from './snapshots/jobs.ts'
import type { Community } from './state/model.ts'

export interface JobParts {
  instance: Instance
  runner: Runner
  site: Site
}

/** Every node starts every job. A job decides inside its transaction, so the work itself is done once. */
export interface Job {
  name: string
  everyMs: number
  run(parts: JobParts): Promise<void>
}

const DAY = 86_400

export function inEachCommunity(work: (parts: JobParts, community: Community) => Promise<unknown>): Job['run'] {
  return async parts => {
    for (const community of parts.instance.communities.values()) await work(parts, community)
  }
}

export const COMMUNITY_JOBS: readonly Job[] = [
  ...snapshotJobs,
  {
    name: 'end expired standing',
    everyMs: 1000,
    run: inEachCommunity(({ runner }, community) => endExpiredStanding(runner, community)),
  },
  { name: 'write alerts', everyMs: 2000, run: ({ site }) => site.alerts.flush() },
  { name: 'purge expired events', everyMs: 60_000, run: inEachCommunity(purgeExpiredEvents) },
  { name: 'forget old rows', everyMs: 600_000, run: forgetOldRows },
]

async function purgeExpiredEvents({ instance }: JobParts, { id, settings }: Community): Promise<void> {
  if (settings.nip40_expiration_enabled) await instance.storage.events.purgeExpired(id, unixNow())
}

function forgetOldRows({ instance }: JobParts): Promise<void> {
  const now = unixNow()
  return instance.storage.transaction(async ({ db }) => {
    for (const table of ['sessions', 'challenges', 'used_tokens'] as const) {
      await db.deleteFrom(table).where('expires_at', '<', now).execute()
    }
    await forgetOldAlerts(db)
    const longAgo = now - 30 * DAY
    await db.deleteFrom('invites').where('expires_at', '<', longAgo).execute()
    await db.deleteFrom('backoffs').where('window_ends_at', '<', longAgo).where('blocked_until', '<', longAgo).execute()
  })
}

/** Runs each job now and then at its interval. Gives a function that stops them and waits for those under way. */
export function startJobs(jobs: readonly Job[], parts: JobParts): () => Promise<void> {
  const running = new Map<Job, Promise<void>>()
  const failing = new Set<Job>()
  const attempt = async (job: Job): Promise<void> => {
    try {
      await job.run(parts)
      failing.delete(job)
    } catch (error) {
      // Once, since an outage of the database fails every run.
      if (!failing.has(job)) parts.instance.logger.warn({ err: error, job: job.name }, 'job failed')
      failing.add(job)
    }
  }
  const start = (job: Job): void => {
    if (running.has(job)) return
    const run = attempt(job).finally(() => running.delete(job))
    running.set(job, run)
  }
  jobs.forEach(start)
  const timers = jobs.map(job => setInterval(start, job.everyMs, job))
  return async () => {
    timers.forEach(clearInterval)
    await Promise.all(running.values())
  }
}
