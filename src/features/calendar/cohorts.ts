import type { Community } from '../../community/state/model.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValues, type Tagged } from '../../nostr/tags.ts'

/** A mistyped cohort would hide the event from those that it is for. An edit may keep one that is gone. */
export function checkCohorts({ layout }: Community, event: Tagged, previous?: Tagged): void {
  const names = [
    ...[...layout.roles.values()].map(role => role.name),
    ...(previous ? tagValues(previous, 'cohort') : []),
  ]
  const known = new Set(names.map(name => name.toLowerCase()))
  const unknown = tagValues(event, 'cohort').find(name => !known.has(name.toLowerCase()))
  if (unknown === undefined) return
  throw new Refusal('invalid', `cohort: there is no role ${JSON.stringify(unknown.slice(0, 100))} here`)
}
