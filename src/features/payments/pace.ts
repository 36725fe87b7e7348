import type { Context } from '../../community/actions/define.ts'
import type { Service } from '../../community/services.ts'
import { createRateLimiter, type RateLimiter } from '../../relay/rate-limiter.ts'

const PER_MINUTE = { invoice: 60, check: 60, token: 20 }

const counter: Service<RateLimiter> = () => createRateLimiter()

/** Counts a request that costs calls to the wallet or the mint. A new key costs nothing, so it counts by address. */
export function countCall({ site, community, actor }: Context, kind: keyof typeof PER_MINUTE): void {
  if (community.settings.rate_limits_enabled) site.service(counter).take(`${kind} ${actor.address}`, PER_MINUTE[kind])
}
