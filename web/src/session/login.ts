import type { SignerSession } from '../../../src/nostr/nip46/index.ts'
import { forgetTab, onSavedElsewhere, readSaved, save } from '../lib/storage.ts'
import { createStore } from '../lib/store.ts'

/** How to sign again after a reload. */
export type Login = { pubkey: string; token?: string } & (
  { method: 'key'; nsec: string } | { method: 'extension' } | { method: 'remote'; session: SignerSession }
)

export const currentLogin = createStore(readSaved<Login>('tab', 'login') ?? readSaved<Login>('device', 'login'))

/** A bare secret key is kept for the tab's life alone. */
export function rememberLogin(login: Login): void {
  save('tab', 'login', undefined)
  save(login.method === 'key' ? 'tab' : 'device', 'login', login)
}

export function forgetLogin(): void {
  forgetTab()
  save('device', 'login', undefined)
}

// Tabs share a login that is kept on the device, so signing out in one signs out the others.
onSavedElsewhere('login', () => {
  if (currentLogin.get()?.method !== 'key' && !readSaved('device', 'login')) location.reload()
})
