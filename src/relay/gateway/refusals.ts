import { Refusal, type RefusalCode } from '../../nostr/refusal.ts'

const PREFIXES: readonly RefusalCode[] = ['invalid', 'pow', 'restricted', 'blocked', 'duplicate', 'rate-limited']
const LONGEST_REASON = 1000

/** An OK false or CLOSED of the upstream. Clients get its very words. */
export class UpstreamRefusal extends Refusal {
  readonly wantsAuth: boolean
  private readonly text: string

  constructor(given: string) {
    const wantsAuth = given.startsWith('auth-required')
    // The client's AUTH never reaches the upstream, so asking the client for it would send it in circles.
    const text = wantsAuth ? `restricted: the upstream relay does not admit the gateway's key (${given})` : given
    const code = PREFIXES.find(prefix => text.startsWith(`${prefix}:`)) ?? 'error'
    super(code, text.slice(0, LONGEST_REASON).replace(`${code}: `, ''))
    this.wantsAuth = wantsAuth
    this.text = text.slice(0, LONGEST_REASON)
  }

  override get reason(): string {
    return this.text || 'error: the upstream relay refused this and gave no reason'
  }
}

export function upstreamFault(what: string): Refusal {
  return new Refusal('error', `the upstream relay ${what}; try again later`)
}
