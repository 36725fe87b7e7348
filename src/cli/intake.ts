import { isEphemeralKind } from 'nostr-tools/kinds'
import { placementOf } from '../community/read-rule.ts'
import { checkImported } from '../community/write-rule.ts'
import { parseEvent } from '../nostr/event.ts'
import { isExpired } from '../nostr/nip40.ts'
import { Refusal } from '../nostr/refusal.ts'
import type { NostrEvent } from '../nostr/types.ts'
import { checkEventLimits } from '../relay/event-checks.ts'
import { namesRelay, VANISH_KIND } from '../relay/vanish.ts'
import { startVerifier, type Verifier } from '../relay/verifier.ts'
import type { SaveResult } from '../storage/types.ts'
import type { OpenCommunity } from './open-community.ts'
import type { Outcome } from './tally.ts'

/** An event that may be stored, or what became of one that may not. */
export type Checked = { verdict: 'accepted'; event: NostrEvent } | Outcome

/** The way in for events that no client sent: those of a file or of another relay. */
export interface Intake {
  /** `read` gives the unchecked value, or throws a `Refusal`. */
  check: (read: () => unknown) => Promise<Checked>
  store: (checked: Checked) => Promise<Outcome>
}

const SAVE_OUTCOMES: Record<SaveResult['outcome'], Outcome> = {
  stored: { verdict: 'stored' },
  duplicate: { verdict: 'skipped', cause: 'duplicate, already stored' },
  superseded: { verdict: 'skipped', cause: 'replaced by a newer version' },
  deleted: { verdict: 'skipped', cause: 'deleted' },
}

export async function withIntake<T>(opened: OpenCommunity, work: (intake: Intake) => Promise<T>): Promise<T> {
  const verifier = await startVerifier({ logger: opened.instance.logger })
  try {
    return await work({
      check: read => check(opened, verifier, read).catch(asRefused),
      store: checked => store(opened, checked),
    })
  } finally {
    await verifier.close()
  }
}

async function check(opened: OpenCommunity, verifier: Verifier, read: () => unknown): Promise<Checked> {
  const { community, publicUrl } = opened
  const value = read()
  if (value === undefined) return { verdict: 'skipped', cause: 'a frame that holds no event' }
  const event = parseEvent(value)
  if (isEphemeralKind(event.kind)) return { verdict: 'skipped', cause: 'ephemeral' }
  if (community.settings.nip40_expiration_enabled && isExpired(event)) return { verdict: 'skipped', cause: 'expired' }
  if (event.kind === VANISH_KIND && !namesRelay(event, publicUrl ? [publicUrl] : [])) {
    return { verdict: 'skipped', cause: 'a request to vanish from a relay other than --public-url' }
  }
  checkEventLimits(event, community.settings)
  checkImported(community, event)
  await verifier.verify(event)
  return { verdict: 'accepted', event }
}

async function store({ instance, community }: OpenCommunity, checked: Checked): Promise<Outcome> {
  if (checked.verdict !== 'accepted') return checked
  const { event } = checked
  const entry = { communityId: community.id, event, json: JSON.stringify(event), ...placementOf(community, event) }
  return SAVE_OUTCOMES[(await instance.storage.events.save(entry)).outcome]
}

// A fault of ours, such as a lost worker, says nothing about the event and ends the command.
function asRefused(error: unknown): Outcome {
  if (error instanceof Refusal && error.code !== 'error') return { verdict: 'refused', cause: error.reason }
  throw error
}
