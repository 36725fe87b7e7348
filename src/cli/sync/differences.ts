import { nip77 } from 'nostr-tools'
import { unixNow } from '../../nostr/time.ts'
import type { Filter } from '../../nostr/types.ts'
import type { EventStamp } from '../../storage/types.ts'
import { CommandError, describeError } from '../failure.ts'
import type { Peer } from './peer.ts'

/** Ids that only we hold, and ids that only the peer holds. */
export interface Difference {
  onlyOurs: string[]
  onlyTheirs: string[]
}

type StampSource = (filter: Filter) => Promise<EventStamp[]>

/** A span of time that holds more on either side is halved, which bounds memory. */
const MOST_IDS = 200_000
const MOST_ROUNDS = 10_000
/** Later timestamps overflow the library's 32-bit arithmetic. */
const END_OF_TIME = 2 ** 31 - 2
const TOO_MANY = /^blocked|too (big|large|many)|more than/i

/** Compares our events with the peer's (NIP-77), one span of time after another, oldest first. */
export async function* findDifferences(peer: Peer, stamps: StampSource, filter: Filter): AsyncGenerator<Difference> {
  const { since = 0, until = END_OF_TIME } = filter
  const result = await compare(peer, await stamps({ ...filter, limit: MOST_IDS + 1 }), filter)
  if (typeof result !== 'string') {
    yield result
    return
  }
  if (since >= until) throw peer.refusal('to compare events', result)

  const newest = Math.min(until, Math.max(unixNow(), since))
  const middle = Math.floor((since + (newest > since ? newest : until)) / 2)
  yield* findDifferences(peer, stamps, { ...filter, since, until: middle })
  yield* findDifferences(peer, stamps, { ...filter, since: middle + 1, until })
}

/** The difference, or why this span is too large. */
async function compare(peer: Peer, ours: EventStamp[], filter: Filter): Promise<Difference | string> {
  if (ours.length > MOST_IDS) return `we hold more than ${MOST_IDS} events of one second`
  const negentropy = negentropyOver(ours)
  const onlyOurs = new Set<string>()
  const onlyTheirs = new Set<string>()
  const id = peer.newRequestId()
  let answer = await peer.negotiate(['NEG-OPEN', id, filter, negentropy.initiate()])

  for (let round = 0; answer.isAccepted; round++) {
    const next = reconcile(peer, negentropy, answer.reason, onlyOurs, onlyTheirs)
    if (next === null || onlyTheirs.size > MOST_IDS) {
      peer.endNegotiation(id)
      return next === null ? { onlyOurs: [...onlyOurs], onlyTheirs: [...onlyTheirs] } : 'it holds too many events'
    }
    if (round === MOST_ROUNDS) throw new CommandError(`the comparison with ${peer.url} does not come to an end`)
    answer = await peer.negotiate(['NEG-MSG', id, next])
  }
  if (TOO_MANY.test(answer.reason) && !answer.reason.startsWith('rate-limited')) return answer.reason
  throw peer.refusal('to compare events', answer.reason)
}

function negentropyOver(stamps: EventStamp[]): nip77.Negentropy {
  const vector = new nip77.NegentropyStorageVector()
  for (const { createdAt, id } of stamps) vector.insert(createdAt, id)
  vector.seal()
  return new nip77.Negentropy(vector)
}

function reconcile(
  peer: Peer,
  negentropy: nip77.Negentropy,
  message: string,
  onlyOurs: Set<string>,
  onlyTheirs: Set<string>,
): string | null {
  try {
    return negentropy.reconcile(
      message,
      id => onlyOurs.add(id),
      id => onlyTheirs.add(id),
    )
  } catch (error) {
    throw new CommandError(`${peer.url} sent a NIP-77 message that cannot be read: ${describeError(error)}`)
  }
}
