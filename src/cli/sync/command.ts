import { parseFilter } from '../../nostr/filter.ts'
import type { Filter } from '../../nostr/types.ts'
import type { ReadScope } from '../../storage/audience.ts'
import type { DataFlags } from '../data-options.ts'
import { CommandError, describeError, UsageError } from '../failure.ts'
import { asUrl, asWholeNumber } from '../given.ts'
import { withIntake } from '../intake.ts'
import { withCommunity, type OpenCommunity } from '../open-community.ts'
import { Tally } from '../tally.ts'
import { printResult, withProgress } from '../terminal.ts'
import { findDifferences } from './differences.ts'
import { openFrameSocket } from './frame-socket.ts'
import { Peer } from './peer.ts'
import { pull, push } from './transfer.ts'

export interface SyncFlags extends DataFlags {
  direction: 'down' | 'up' | 'both'
  filter?: string
  includePrivate?: boolean
  timeout: string
}

export async function sync(address: string, flags: SyncFlags): Promise<void> {
  const url = asUrl({ source: "the relay's address", value: address }, ['wss', 'ws', 'https', 'http'])
  const timeoutSeconds = asWholeNumber({ source: '--timeout', value: flags.timeout }, 1, 86_400)
  const filter = readFilter(flags.filter ?? '{}')

  await withCommunity(flags, flags.direction === 'up' ? 'existing' : 'create', async opened => {
    const socketUrl = url.replace(/^http/i, 'ws')
    const socket = await openFrameSocket(socketUrl, timeoutSeconds)
    try {
      const peer = new Peer(socketUrl, socket, opened.community)
      await peer.greet()
      await exchangeEvents(opened, peer, filter, flags)
    } finally {
      socket.close()
    }
  })
}

async function exchangeEvents(opened: OpenCommunity, peer: Peer, filter: Filter, flags: SyncFlags): Promise<void> {
  const { events } = opened.instance.storage
  const pulled = flags.direction === 'up' ? undefined : new Tally('event')
  const pushed = flags.direction === 'down' ? undefined : new Tally('event')
  const tallies = Object.entries({ Pulled: pulled, Pushed: pushed }).flatMap(([name, tally]) =>
    tally ? [{ name, tally }] : [],
  )
  // The comparison shows our ids to the peer, so it covers no more than we would push.
  const scope = sharedScope(opened, flags.includePrivate ?? false)
  const differences = findDifferences(peer, span => events.stamps(scope, span), filter)

  try {
    await withProgress(
      () => tallies.map(({ name, tally }) => `${name} so far: ${tally.totals()}.`).join(' '),
      () =>
        withIntake(opened, async intake => {
          for await (const { onlyOurs, onlyTheirs } of differences) {
            if (pulled) await pull(peer, onlyTheirs, intake, pulled)
            if (pushed) await push(peer, onlyOurs, { events, scope }, pushed)
          }
        }),
    )
  } finally {
    printResult(tallies.flatMap(({ name, tally }) => [`${name}: ${tally.totals()}`, ...tally.causes()]))
  }
  if (pushed && pushed.counts.refused > 0 && pushed.counts.stored + pushed.counts.skipped === 0) {
    throw new CommandError(`${peer.url} refused every event that was pushed`)
  }
}

function sharedScope({ community }: OpenCommunity, includesPrivate: boolean): ReadScope {
  const { id, settings, rules } = community
  return {
    communityId: id,
    labels: includesPrivate ? 'all' : new Set(),
    isReader: true,
    hiddenIds: settings.auth_enabled ? rules.denied.event : new Set(),
    hidesExpired: true,
  }
}

function readFilter(json: string): Filter {
  try {
    const filter = parseFilter(JSON.parse(json))
    if (filter.limit !== undefined) throw new Error('a limit cannot be compared: use since and until')
    return filter
  } catch (error) {
    throw new UsageError(`--filter must be a NIP-01 filter in JSON: ${describeError(error)}`)
  }
}
