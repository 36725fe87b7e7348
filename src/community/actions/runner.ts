import type { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { createRateLimiter } from '../../relay/rate-limiter.ts'
import type { Instance } from '../instance.ts'
import { countTowardsBackoff, requireNoBackoff, UncountedTry, type Bucket } from '../security/backoff.ts'
import { rankOf } from '../standing.ts'
import type { Community } from '../state/model.ts'
import { authorise } from './authorise.ts'
import { createContext, openChange, type AuditEntry, type OpenChange, type Setting } from './change-context.ts'
import type { Action, Actor, Change, ChangeContext, Door, Site, Task } from './define.ts'

/** Who asks, proved by a signature, and by which door. */
export interface Caller {
  community: Community
  pubkey: string
  address: string
  door: Door
  /** The event that gave the command. It is stored with the change, and a repeat of it is refused. */
  cause?: NostrEvent
  signal?: AbortSignal
}

export interface DryRun {
  dryRun: true
  result: unknown
  wouldChange: string[]
}

export interface Runner {
  run<Input extends z.ZodObject, Output extends z.ZodType>(
    action: Action<Input, Output>,
    caller: Caller,
    input: unknown,
  ): Promise<z.output<Output>>
  /** Runs a change and rolls it back. */
  rehearse(action: Action, caller: Caller, input: unknown): Promise<DryRun>
  /** A change that the server makes by itself, such as ending a membership that has run out. */
  maintain(community: Community, work: (context: ChangeContext) => Promise<AuditEntry | undefined>): Promise<void>
}

/** Clients send their events again after AUTH. A door may answer this with OK true. */
export class RepeatedCommand extends Refusal {
  constructor() {
    super('duplicate', 'this command has already run')
  }
}

type Fields = Record<string, unknown>

class Rehearsed extends Error {
  constructor(readonly outcome: DryRun) {
    super('a dry run rolls back')
  }
}

export function createRunner(instance: Instance, site: Site): Runner {
  const { alerts } = site
  const ceiling = createRateLimiter()

  const settingOf = ({ community, pubkey, address, door }: Caller): Setting => {
    return { instance, site, community, door, actor: { pubkey, address, rank: rankOf(community, pubkey) } }
  }

  async function execute(action: Action, caller: Caller, raw: unknown, isDryRun: boolean): Promise<unknown> {
    await instance.refresh()
    const { community, pubkey } = caller
    const parsed = (action.input.def.catchall ? action.input : action.input.strict()).safeParse(raw)
    try {
      authorise(action, caller)
      if (!parsed.success) throw inputRefusal(parsed.error)
      if (action.mode === 'query') return await action.run(createContext(settingOf(caller)), parsed.data)
      await throttle(action, caller, isDryRun)
      if (action.mode === 'task') return await perform(action, caller, parsed.data, isDryRun)
      return await commit(action, caller, parsed.data, isDryRun)
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      if (error.code === 'rate-limited') alerts.raise(community, 'rate_limit_exceeded', pubkey, action.name)
      if (error instanceof UncountedTry && !isDryRun)
        await countTowardsBackoff(instance, community, error.bucket, pubkey)
      if (error.code !== 'restricted') throw error
      const isGrab = parsed.success && action.raisesOwnRank?.(settingOf(caller).actor, parsed.data)
      if (!isGrab && !isPrivileged(action)) throw error
      alerts.raise(community, isGrab ? 'self_admin_attempt' : 'unauthorized_action', pubkey, action.name)
      if (action.mode !== 'query') await countTowardsBackoff(instance, community, bucketOf(action), pubkey)
      throw error
    }
  }

  async function throttle(action: Action, { community, pubkey, address }: Caller, isDryRun: boolean): Promise<void> {
    const { rate_limits_enabled, admin_actions_per_minute, admin_limits } = community.settings
    if (!rate_limits_enabled) return
    ceiling.take(`${community.id} ${pubkey || address}`, admin_actions_per_minute)
    const countsEveryTry = action.backoff === 'access_request' || (admin_limits === 'strict' && isPrivileged(action))
    if (countsEveryTry && !isDryRun) await countTowardsBackoff(instance, community, bucketOf(action), pubkey)
    else if (isPrivileged(action)) await requireNoBackoff(instance, community, bucketOf(action), pubkey)
  }

  function transact<T>(caller: Caller, work: (change: OpenChange) => Promise<T>): Promise<T> {
    return instance.change(async transaction => {
      if (!instance.communities.has(caller.community.id)) throw new Refusal('not-found', 'this community was deleted')
      return work(openChange(settingOf(caller), transaction))
    })
  }

  async function commit(action: Change, caller: Caller, input: Fields, isDryRun: boolean): Promise<unknown> {
    const found = await action.lookUp?.(createContext(settingOf(caller)), input)
    return transact(caller, async ({ context, finish }) => {
      // A change that was ahead in the queue may have taken the caller's rank.
      authorise(action, caller)
      if (caller.cause && !(await context.store(caller.cause))) throw new RepeatedCommand()
      const result = await action.run(context, input, found)
      const wouldChange = await finish(auditEntryOf(action, input, result))
      if (isDryRun) throw new Rehearsed({ dryRun: true, result, wouldChange })
      return result
    })
  }

  async function perform(task: Task, caller: Caller, input: Fields, isDryRun: boolean): Promise<unknown> {
    const context = createContext(settingOf(caller))
    const wouldChange = await task.plan(context, input)
    if (isDryRun) throw new Rehearsed({ dryRun: true, result: null, wouldChange })
    let isAudited = task.unaudited === true
    let hasBegun = false
    const within = <T>(work: (context: ChangeContext) => Promise<T>, audits: boolean): Promise<T> =>
      transact(caller, async change => {
        // The caller may have lost the rank during the slow work.
        if (audits || !hasBegun) authorise(task, caller)
        const value = await work(change.context)
        await change.finish(audits ? auditEntryOf(task, input, value) : undefined)
        isAudited ||= audits
        hasBegun = true
        return value
      })
    const result = await task.run(
      { ...context, signal: caller.signal, commit: work => within(work, true), step: work => within(work, false) },
      input,
    )
    // What is done is logged, whatever the caller's rank is by now.
    if (!isAudited) await transact(caller, change => change.finish(auditEntryOf(task, input, result)))
    return result
  }

  return {
    run: (action, caller, input) => execute(action, caller, input, false) as Promise<z.output<typeof action.output>>,
    async rehearse(action, caller, input) {
      if (action.mode === 'query') throw new Refusal('invalid', `${action.name} has no dry run`)
      const outcome = await execute(action, caller, input, true).catch((error: unknown) => error)
      if (outcome instanceof Rehearsed) return outcome.outcome
      throw outcome
    },
    maintain: (community, work) =>
      instance.change(async transaction => {
        if (!instance.communities.has(community.id)) return
        const actor: Actor = { pubkey: community.pubkey, rank: 'owner', address: '' }
        const { context, finish } = openChange({ instance, site, community, actor, door: 'server' }, transaction)
        await finish(await work(context))
      }),
  }
}

function isPrivileged({ needs, backoff }: Action): boolean {
  return !['none', 'any', 'member'].includes(needs) || (backoff !== undefined && backoff !== 'access_request')
}

function bucketOf(action: Action): Bucket {
  return action.backoff ?? 'admin_action'
}

function inputRefusal({ issues }: z.ZodError): Refusal {
  const causes = issues
    .slice(0, 5)
    .map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message))
  return new Refusal('invalid', causes.join('; '))
}

function auditEntryOf(action: Action, input: Fields, result: unknown): AuditEntry | undefined {
  if (action.unaudited && !action.isAuditedFor?.(input)) return undefined
  const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)
  const createdId = text((result as { id?: unknown } | undefined)?.id)
  const leftOut = ['reason', ...(action.secrets ?? [])]
  const details = Object.fromEntries(Object.entries(input).filter(([field]) => !leftOut.includes(field)))
  const named = text(input.pubkey) ?? text(input.id)
  return {
    action: action.name,
    target: named ?? createdId,
    reason: text(input.reason),
    // So that an event's id is not taken for a key.
    details: named === undefined && createdId !== undefined ? { ...details, id: createdId } : details,
  }
}
