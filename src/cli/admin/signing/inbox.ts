import { withBadge, withBadgeOrder, withoutBadge, type BadgeList } from '../../../nostr/badges/list.ts'
import { signList } from '../../../nostr/badges/signing.ts'
import { isStringList } from '../../../nostr/event.ts'
import { UsageError } from '../../failure.ts'
import type { Input, Signing, Signings } from './signing.ts'

function editing(summary: string, edit: (list: BadgeList, input: Input) => BadgeList): Signing {
  return {
    summary,
    fields: { skip_unreachable: { type: 'boolean', description: 'Go on without a peer relay that is down' } },
    fills: ['signed_event', 'signed_legacy_event'],
    complete: (input, tools) =>
      signList(tools, list => edit(list, input), { skipUnreachable: input.skip_unreachable === true }),
  }
}

export const signings: Signings = {
  'inbox.accept': editing('Put a badge on your profile', (list, { a_tag, award_event_id }) =>
    withBadge(list, { address: String(a_tag), awardId: String(award_event_id).toLowerCase() }),
  ),
  'inbox.remove': editing('Take a badge off your profile', (list, { a_tag }) => withoutBadge(list, String(a_tag))),
  'inbox.order': editing('Order the badges on your profile', (list, { award_event_ids }) => {
    if (!isStringList(award_event_ids)) throw new UsageError('award_event_ids must be a list of event ids')
    return withBadgeOrder(list, award_event_ids)
  }),
}
