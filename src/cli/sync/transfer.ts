import type { ReadScope } from '../../storage/audience.ts'
import type { EventReader } from '../../storage/types.ts'
import type { Intake } from '../intake.ts'
import type { Outcome, Tally } from '../tally.ts'
import type { Answer, Peer } from './peer.ts'

const PULL_BATCH = 250
const PUSH_BATCH = 100

export async function pull(peer: Peer, ids: readonly string[], intake: Intake, tally: Tally): Promise<void> {
  for (const batch of batchesOf(ids, PULL_BATCH)) {
    const found = await peer.fetch(batch)
    await Promise.all(
      batch.map(async id => {
        const outcome: Outcome = found.has(id)
          ? await intake.store(await intake.check(() => found.get(id)))
          : { verdict: 'skipped', cause: 'listed by the other relay but not sent' }
        tally.add(outcome, shortened(id))
      }),
    )
  }
}

/** Only what `scope` can read leaves this server. */
export async function push(
  peer: Peer,
  ids: readonly string[],
  { events, scope }: { events: EventReader; scope: ReadScope },
  tally: Tally,
): Promise<void> {
  for (const batch of batchesOf(ids, PUSH_BATCH)) {
    const answers = await peer.publish((await events.query(scope, [{ ids: batch }])).events)
    for (const id of batch) tally.add(outcomeOf(answers.get(id)), shortened(id))
  }
}

function outcomeOf(answer: Answer | undefined): Outcome {
  if (!answer) return { verdict: 'skipped', cause: 'deleted or expired meanwhile' }
  if (answer.reason.startsWith('duplicate')) return { verdict: 'skipped', cause: answer.reason }
  return answer.isAccepted ? { verdict: 'stored' } : { verdict: 'refused', cause: answer.reason || 'no reason given' }
}

function* batchesOf(ids: readonly string[], size: number): Generator<string[]> {
  for (let start = 0; start < ids.length; start += size) yield ids.slice(start, start + size)
}

function shortened(id: string): string {
  return id.slice(0, 12)
}
