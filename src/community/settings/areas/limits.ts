import { z } from 'zod'
import { count, flag, isAddressOrRange, KIB, MIB, process } from '../setting.ts'

const factor = z.number().min(1).max(100)
const ranges = z.array(z.string().max(100).refine(isAddressOrRange, 'must be an IP address or a CIDR range')).max(1000)
const seconds = count.max(365 * 86_400)

// prettier-ignore
export const LIMIT_SETTINGS = {
  max_connections: process(count, 20_000, 'Open sockets in all.'),
  max_connections_per_ip: process(count, 200, 'Open sockets from one address.'),
  max_http_connections: process(count, 5000, 'Connections that are not WebSockets, in all.'),
  max_http_connections_per_ip: process(count, 500, 'Connections that are not WebSockets, from one address that is no trusted proxy.'),
  max_subscriptions_per_client: process(count, 200, 'Subscriptions on one socket.'),
  max_total_subscriptions: process(count, 200_000, 'Subscriptions in all.'),
  max_filters_per_subscription: process(count, 50, 'Filters in one REQ or COUNT.'),
  max_event_tags: process(count, 5000, 'Tags on one event.'),
  max_content_length: process(count, 100_000, 'Characters of content in one event.'),
  max_message_length: process(z.int().min(KIB).max(16 * MIB), 512 * KIB, 'Bytes in one frame.'),
  max_future_seconds: process(count, 900, 'Seconds that an event may lie in the future.'),
  max_negentropy_events: process(count, 500_000, 'Events that one NIP-77 session may cover.'),
  default_limit: process(count, 500, 'Events for a filter that has no limit.'),
  max_limit: process(count, 500, 'Most events for one filter.'),
  rate_limits_enabled: process(flag, true, 'False lifts every rate limit and the caps per address, for benchmarks.'),
  messages_per_minute_per_ip: process(count, 12_000, 'Frames from one address.'),
  events_per_minute_per_key: process(count, 1200, 'Events by one author.'),
  signer_messages_per_minute_per_ip: process(count, 240, 'Remote-signer messages from strangers at one address.'),
  requests_per_minute_per_ip: process(count, 3000, 'HTTP API requests from one address.'),
  admin_actions_per_minute: process(count, 600, 'Permitted admin changes by one key.'),
  admin_limits: process(z.enum(['normal', 'strict']), 'normal', 'With `strict`, permitted admin changes count towards backoff too.'),
  access_request_limit: process(count, 5, 'Access requests in a window.'),
  access_request_window: process(seconds, 60, 'That window, in seconds.'),
  access_request_multiplier: process(factor, 2, 'Growth of the wait with each strike.'),
  access_request_cap: process(seconds, 300, 'Longest wait, in seconds.'),
  rank_change_limit: process(count, 3, 'Refused rank or role changes in a window.'),
  rank_change_window: process(seconds, 3600, 'That window, in seconds.'),
  rank_change_multiplier: process(factor, 3, 'Growth of the wait with each strike.'),
  rank_change_cap: process(seconds, 86_400, 'Longest wait, in seconds.'),
  admin_action_limit: process(count, 10, 'Other refused admin actions in a window.'),
  admin_action_window: process(seconds, 60, 'That window, in seconds.'),
  admin_action_multiplier: process(factor, 1.5, 'Growth of the wait with each strike.'),
  admin_action_cap: process(seconds, 300, 'Longest wait, in seconds.'),
  session_days: process(count.max(3650), 30, 'Days that a sign-in lasts.'),
  trusted_proxies: process(ranges, [], 'Addresses and ranges whose `X-Forwarded-For` is believed.'),
  allow_private_network: process(flag, false, "Whether users' URLs may reach private addresses."),
}
