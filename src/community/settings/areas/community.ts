import { z } from 'zod'
import { Pubkey } from '../../actions/fields.ts'
import { community, count, flag, link, relays, text } from '../setting.ts'

const keyOrNone = z.union([z.literal(''), Pubkey], 'must be a public key or empty')
const access = z.enum(['members', 'public'])
const kinds = z.array(z.int().min(0).max(65535)).max(1000)

// prettier-ignore
export const COMMUNITY_SETTINGS = {
  relay_name: community(text(100).min(1), 'Guildhall', 'The name that clients show.'),
  relay_description: community(text(5000), '', 'What the community is about.'),
  relay_contact: community(text(500), '', 'How to reach the operator.'),
  relay_icon: community(link, '', 'URL of a square picture.'),
  relay_banner: community(link, '', 'URL of a wide picture.'),
  relay_policy: community(text(5000), '', 'NIP-11 `terms_of_service`.'),
  relay_contact_pubkey: community(keyOrNone, '', "NIP-11 `pubkey`. Empty gives the relay's key, which some clients need to find groups."),
  read_access: community(access, 'members', 'Who may read.'),
  write_access: community(access, 'members', 'Whose events are admitted.'),
  join_mode: community(z.enum(['invite-only', 'approval', 'open']), 'invite-only', 'How a stranger becomes a member.'),
  auth_enabled: community(flag, true, 'Whether allow and deny rules are enforced. Membership is unaffected.'),
  nip42_auth_required: community(flag, false, 'Whether every read and write needs AUTH.'),
  nip42_auth_required_kinds: community(kinds, [], 'Kinds that need AUTH as their author to be published.'),
  nip42_challenge_timeout: community(count, 600, 'Seconds until an AUTH challenge is replaced.'),
  pow_min_difficulty: community(z.int().min(0).max(256), 0, 'Leading zero bits that an event id needs (NIP-13).'),
  nip40_expiration_enabled: community(flag, true, 'Whether expired events are refused, hidden and purged.'),
  max_group_event_age: community(count, 3600, 'Seconds that a channel event may lie in the past.'),
  gift_wraps_per_minute: community(count, 120, 'Gift wraps from strangers that one member can receive.'),
  zap_signers: community(z.array(Pubkey).max(1000), [], 'Keys whose zap receipts are admitted without membership.'),
  peer_relays: community(relays, [], 'Other relays that also get and serve public profiles and badges.'),
  welcome_channel_id: community(text(200), '', 'Where the welcome bot greets new members.'),
  welcome_locale: community(z.enum(['en', 'es']), 'en', 'The language of the greeting.'),
  landing_channel_id: community(text(200), '', 'The channel that a client opens first.'),
}
