/** What is kept of a connection. */
export interface SavedWallet {
  uri: string
  alias?: string
  network?: string
}

/** The browser lets a page use `key`, but never read it. */
interface Sealed {
  key: CryptoKey
  iv: Uint8Array<ArrayBuffer>
  data: ArrayBuffer
}

const STORE = 'wallets'

export async function saveWallet(pubkey: string, wallet: SavedWallet): Promise<void> {
  if (!isSecureContext) throw new Error('a wallet can be kept only on an https:// page, where the browser encrypts it')
  const key = await crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, ['encrypt', 'decrypt'])
  const iv = crypto.getRandomValues(new Uint8Array(12))
  const data = await crypto.subtle.encrypt(
    { name: 'AES-GCM', iv },
    key,
    new TextEncoder().encode(JSON.stringify(wallet)),
  )
  await inStore('readwrite', store => store.put({ key, iv, data } satisfies Sealed, pubkey))
}

export async function loadWallet(pubkey: string): Promise<SavedWallet | undefined> {
  const sealed = (await inStore('readonly', store => store.get(pubkey))) as Sealed | undefined
  if (!sealed) return undefined
  const bytes = await crypto.subtle.decrypt({ name: 'AES-GCM', iv: sealed.iv }, sealed.key, sealed.data)
  return JSON.parse(new TextDecoder().decode(bytes)) as SavedWallet
}

export async function forgetWallet(pubkey: string): Promise<void> {
  await inStore('readwrite', store => store.delete(pubkey))
}

/** IndexedDB, since nothing else can hold a key that may not be exported. */
function inStore(mode: IDBTransactionMode, ask: (store: IDBObjectStore) => IDBRequest): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error('this browser does not let the page save a wallet'))
    const opening = indexedDB.open('guildhall.wallets')
    opening.onerror = fail
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE)
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, mode)
      const request = ask(transaction.objectStore(STORE))
      transaction.oncomplete = () => resolve(request.result)
      transaction.onabort = fail
      opening.result.close()
    }
  })
}
