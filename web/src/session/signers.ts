import type { EventSigner } from '../../../src/nostr/api/request.ts'
import { parseSecretKey } from '../../../src/nostr/keys.ts'
import { keySigner } from '../../../src/nostr/signer.ts'
import { createStore } from '../lib/store.ts'
import type { Login } from './login.ts'

interface Extension extends EventSigner {
  getPublicKey(): Promise<string>
}

const EXTENSION_WAIT_MS = 1500
const EXTENSION_POLL_MS = 100

/** Where a remote signer waits for its user's approval, if it does. */
export const approvalUrl = createStore<string | undefined>(undefined)

/** NIP-07. Extensions add themselves a moment after the page starts. */
export async function findExtension(): Promise<Extension> {
  for (let waited = 0; waited < EXTENSION_WAIT_MS; waited += EXTENSION_POLL_MS) {
    const { nostr } = window as { nostr?: Extension }
    if (nostr) return nostr
    await new Promise(resolve => setTimeout(resolve, EXTENSION_POLL_MS))
  }
  throw new Error('this browser has no Nostr extension; install one, or sign in another way')
}

async function openSigner(login: Login): Promise<EventSigner> {
  if (login.method === 'extension') return findExtension()
  if (login.method === 'remote') {
    const { restoreSigner } = await import('../../../src/nostr/nip46/index.ts')
    return restoreSigner(login.session, { onAuthUrl: approvalUrl.set })
  }
  const secretKey = parseSecretKey(login.nsec)
  if (!secretKey) throw new Error('the saved key is damaged; sign in again')
  return keySigner(secretKey)
}

export function signerOf(login: Login): EventSigner {
  let signer: Promise<EventSigner> | undefined
  return {
    async signEvent(template) {
      signer ??= openSigner(login)
      signer.catch(() => (signer = undefined))
      const event = await (await signer).signEvent(template).finally(() => approvalUrl.set(undefined))
      if (event.pubkey !== login.pubkey)
        throw new Error('your signer has switched to another key; switch back, or sign in again')
      return event
    },
  }
}
