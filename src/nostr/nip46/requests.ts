import { bytesToHex } from '@noble/hashes/utils.js'
import type { OpenSocket } from '../relay/socket.ts'
import { SignerError } from './error.ts'
import type { Mailbox, Message } from './mailbox.ts'

export interface SignerOptions {
  /** The signer wants its user to approve a request at this http(s) URL. The request goes on waiting. */
  onAuthUrl?: (url: string) => void
  /** For each answer. Default 60,000. */
  timeoutMs?: number
  /** For a person to visit an `auth_url` or scan a code. Default 300,000. */
  approvalTimeoutMs?: number
  openSocket?: OpenSocket
}

export const APPROVAL_TIMEOUT_MS = 300_000
const TIMEOUT_MS = 60_000

interface Waiter {
  authUrl?: string
  waitFor(ms: number): void
  settle(outcome: string | Error): void
}

export function randomToken(): string {
  return bytesToHex(crypto.getRandomValues(new Uint8Array(16)))
}

/** Matches one signer's answers to our requests. */
export class Requests {
  private readonly waiters = new Map<string, Waiter>()

  constructor(
    readonly mailbox: Mailbox,
    readonly signerPubkey: string,
    private readonly options: SignerOptions,
  ) {
    mailbox.onMessage = (sender, message) => {
      if (sender === signerPubkey) this.receive(message)
    }
  }

  ask(method: string, params: string[] = [], timeoutMs = this.options.timeoutMs ?? TIMEOUT_MS): Promise<string> {
    const id = randomToken()
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined
      const settle: Waiter['settle'] = outcome => {
        clearTimeout(timer)
        this.waiters.delete(id)
        if (typeof outcome === 'string') resolve(outcome)
        else reject(outcome)
      }
      const waitFor: Waiter['waitFor'] = ms => {
        const message = `the signer did not answer ${method} within ${ms / 1000} s; is it running and unlocked?`
        clearTimeout(timer)
        timer = setTimeout(() => settle(new SignerError('timeout', message)), ms)
      }
      this.waiters.set(id, { waitFor, settle })
      waitFor(timeoutMs)
      this.mailbox.send(this.signerPubkey, { id, method, params }).catch(settle)
    })
  }

  close(): void {
    for (const waiter of this.waiters.values()) waiter.settle(new SignerError('closed', 'the signer was disconnected'))
    this.mailbox.close()
  }

  private receive({ id, result, error }: Message): void {
    const waiter = this.waiters.get(String(id))
    if (!waiter) return
    if (result === 'auth_url') return this.awaitApproval(waiter, error)
    if (error) {
      const reason = typeof error === 'string' ? error : JSON.stringify(error)
      return waiter.settle(new SignerError('refused', `the signer refused: ${reason}`))
    }
    // Some signers give an event or a list as it is, not as text.
    waiter.settle(typeof result === 'string' ? result : JSON.stringify(result ?? null))
  }

  private awaitApproval(waiter: Waiter, url: unknown): void {
    if (typeof url !== 'string' || !/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      return waiter.settle(new SignerError('invalid', 'the signer asked for approval at something that is no web page'))
    }
    // Each relay brings its own copy.
    if (waiter.authUrl === url) return
    waiter.authUrl = url
    waiter.waitFor(this.options.approvalTimeoutMs ?? APPROVAL_TIMEOUT_MS)
    this.options.onAuthUrl?.(url)
  }
}
