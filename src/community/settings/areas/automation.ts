import { z } from 'zod'
import { community, count, flag, link, MOST_RELAYS, process, relays, text } from '../setting.ts'

/** Keeps text that is not a value, so that a bad variable turns NostrMQ off and does not stop the start. */
const orText = <T>(schema: z.ZodType<T>): z.ZodType<T | string> => z.union([schema, text(200)])

// prettier-ignore
export const AUTOMATION_SETTINGS = {
  nostr_relay_mode: community(z.enum(['local', 'remote']), 'local', 'Which of the next two lists identities use besides this relay.', 'NOSTR_RELAY_MODE'),
  nostr_local_relays: community(relays, [], 'Other relays of identities in the mode `local`.', 'NOSTR_LOCAL_RELAYS'),
  nostr_remote_relays: community(relays, [], 'Other relays of identities in the mode `remote`.', 'NOSTR_REMOTE_RELAYS'),
  pow_max_difficulty: process(z.int().min(0).max(48), 28, 'Most bits of proof of work that the server mines.'),
  pow_timeout_ms: process(count.max(3_600_000), 60_000, 'Longest time for one proof of work, with its wait in the queue.'),
  pow_threads: process(z.int().min(0).max(256), 0, 'Threads that mine. Zero gives one less than the cores, and at least one.'),
  pow_queue_size: process(count, 64, 'Proofs of work under way on one node. One key may have a quarter of them.'),
  stream_keepalive_seconds: process(count.max(3600), 15, 'Seconds between the keep-alive comments of an event stream.'),
  feed_max_bytes: process(count, 5_000_000, 'Largest feed, after decompression.'),
  feed_timeout_ms: process(count.max(600_000), 20_000, 'Longest time to fetch a feed.'),
  embedding_api_url: process(link, '', 'A service that answers `POST /embed`, for `mode:semantic` searches. It is sent the text of messages. Empty is off.', 'EMBEDDING_API_URL'),
  nostr_mq_call: process(text(200), '', 'The identity of the default community that answers NostrMQ calls, by key or name. Empty is off.', 'NOSTR_MQ_CALL'),
  nostrmq_relays: process(z.array(text(2000)).max(MOST_RELAYS), [], 'Where NostrMQ listens and replies. Empty gives this relay.', 'NOSTRMQ_RELAYS'),
  nostrmq_since_hours: process(orText(z.number()), 24, 'How old a NostrMQ call may be, up to 720 hours.', 'NOSTRMQ_SINCE_HOURS'),
  nostrmq_enable_dedup: process(orText(flag), true, 'Whether a NostrMQ call that comes again is skipped.', 'NOSTRMQ_ENABLE_DEDUP'),
  nostrmq_max_cache_size: process(orText(z.number()), 10_000, 'NostrMQ calls remembered in memory. The database remembers the rest.', 'NOSTRMQ_MAX_CACHE_SIZE'),
  nostrmq_pow_difficulty: process(orText(z.number()), 0, 'Bits of proof of work on NostrMQ replies.', 'NOSTRMQ_POW_DIFFICULTY'),
  nostrmq_pow_threads: process(orText(z.number()), 1, 'How many of the mining threads one NostrMQ reply may use.', 'NOSTRMQ_POW_THREADS'),
}
