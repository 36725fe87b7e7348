import { getPublicKey } from 'nostr-tools/pure'
import type { JobParts } from '../../community/jobs.ts'
import { rankOf } from '../../community/standing.ts'
import { miner } from '../../features/identities/pow/miner.ts'
import { openOtherRelays } from '../../features/identities/relays.ts'
import { receive, send } from '../../nostr/mq/index.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { keySigner } from '../../nostr/signer.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { isSameUrl } from '../../nostr/url.ts'
import { createRateLimiter } from '../../relay/rate-limiter.ts'
import { failure, isReply, runCall, type Reply } from './call.ts'
import { claimCall, releaseCall } from './claims.ts'
import { homeRelay } from './home-relay.ts'
import type { MqSettings } from './settings.ts'

/** For all strangers together, since on another relay keys cost nothing. */
const STRANGERS_CALLS_PER_MINUTE = 60

/** Answers calls to this key. Gives a function that stops, and waits for the calls under way. */
export function startListener(parts: JobParts, privkey: Uint8Array, settings: MqSettings): () => Promise<void> {
  const { instance, site } = parts
  const { logger } = instance
  const { nostrmq_relays: urls, nostrmq_since_hours: sinceHours, nostrmq_enable_dedup: dedup } = settings
  const community = instance.find()
  const pubkey = getPublicKey(privkey)
  const home = homeRelay(parts, community, pubkey)
  const place = { community, site, events: instance.storage.events }
  const others = openOtherRelays(place, { relays: urls, signer: keySigner(privkey) })
  const isHomeUsed = urls.length === 0 || urls.some(url => isSameUrl(url, home.url))
  const relays = isHomeUsed ? [home, ...others] : others
  const closing = new AbortController()
  const strangers = createRateLimiter()
  const lastTurns = new Map<string, Promise<void>>()

  const logSkip = ({ id }: NostrEvent): void => logger.info({ id }, 'NostrMQ skips a duplicate message')
  const warn = ({ message }: Error): void => logger.warn({ cause: message }, 'a NostrMQ message was not completed')

  /** One sender's calls run in order, and hold up nobody else's. */
  function inTurn(event: NostrEvent, response: string, run: () => Reply | Promise<Reply>): Promise<void> {
    const result = (lastTurns.get(event.pubkey) ?? Promise.resolve()).then(() => answer(event, response, run))
    const forget = (): void => void (lastTurns.get(event.pubkey) === turn && lastTurns.delete(event.pubkey))
    const turn = result.then(forget, forget)
    lastTurns.set(event.pubkey, turn)
    return result
  }

  /** A throw makes `receive` forget the message, so that it is taken again. */
  async function answer(event: NostrEvent, response: string, run: () => Reply | Promise<Reply>): Promise<void> {
    if (closing.signal.aborted) return
    if (community.settings.rate_limits_enabled && !rankOf(community, event.pubkey)) {
      strangers.take('', STRANGERS_CALLS_PER_MINUTE)
    }
    if (dedup && !(await claimCall(instance, community, event))) return logSkip(event)
    const reply = await run()
    const passing = !reply.success && reply.error.retryable ? reply.error : undefined
    if (passing) await releaseCall(instance, community, event)
    // A call that our own stopping cut short runs at the next start, and is answered then.
    if (!passing || !closing.signal.aborted) await sendReply(event, response, reply).catch(warn)
    if (passing) throw new Error(passing.message)
  }

  async function sendReply(request: NostrEvent, target: string, reply: Reply): Promise<void> {
    // NIP-04 writes four characters for three bytes, and the envelope takes some.
    const largest = Math.floor(community.settings.max_content_length * 0.75) - 400
    const tooLarge = `the call ran, but its result is over the ${largest} bytes that a reply can hold`
    const fits = Buffer.byteLength(JSON.stringify(reply)) <= largest
    const body = fits ? reply : failure(reply.action?.slice(0, 100) ?? null, new Refusal('too-large', tooLarge))
    await send({
      privkey,
      relays,
      target,
      payload: { ...body, requestId: request.id },
      tags: [['e', request.id]],
      pow: Math.max(settings.nostrmq_pow_difficulty, isHomeUsed ? community.settings.pow_min_difficulty : 0),
      mine: (event, difficulty) =>
        site
          .service(miner)
          .mine(event, { requester: request.pubkey, difficulty, threads: settings.nostrmq_pow_threads }),
    })
  }

  const receiver = receive({
    privkey,
    relays,
    sinceHours,
    cacheSize: dedup ? settings.nostrmq_max_cache_size : 0,
    onDuplicate: logSkip,
    onError: warn,
    onMessage(payload, sender, event, { response }) {
      if (isReply(payload)) return undefined
      const caller = { community, pubkey: sender, address: '', door: 'mq' as const, signal: closing.signal }
      return inTurn(event, response, () => runCall(parts, caller, payload))
    },
    onInvalid({ message }, event) {
      logger.warn({ id: event.id, sender: event.pubkey, cause: message }, 'a NostrMQ message is unreadable')
      inTurn(event, event.pubkey, () => failure(null, new Refusal('invalid', message))).catch(warn)
    },
  })
  logger.info(
    { pubkey, relays: relays.map(({ url }) => url), sinceHours, dedup },
    `NostrMQ listens, with a window of ${sinceHours} hours; duplicates are ${dedup ? 'skipped' : 'run again'}`,
  )

  return async () => {
    receiver.close()
    closing.abort()
    await Promise.all(lastTurns.values())
    for (const relay of others) relay.close()
  }
}
