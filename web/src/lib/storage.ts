import { createStore, type Store } from './store.ts'

/** `tab` ends with the tab; `device` stays. */
export type Lifetime = 'tab' | 'device'

const areaOf = (lifetime: Lifetime): Storage => (lifetime === 'tab' ? sessionStorage : localStorage)

export function readSaved<T>(lifetime: Lifetime, name: string): T | undefined {
  try {
    return (JSON.parse(areaOf(lifetime).getItem(`guildhall.${name}`) ?? 'null') as T | null) ?? undefined
  } catch {
    return undefined
  }
}

/** `undefined` removes. Gives false where the browser blocks storage or has no room. */
export function save(lifetime: Lifetime, name: string, value: unknown): boolean {
  try {
    if (value === undefined) areaOf(lifetime).removeItem(`guildhall.${name}`)
    else areaOf(lifetime).setItem(`guildhall.${name}`, JSON.stringify(value))
    return true
  } catch {
    return false
  }
}

/** The key, drafts and unsent messages. */
export function forgetTab(): void {
  try {
    for (const key of Object.keys(sessionStorage)) if (key.startsWith('guildhall.')) sessionStorage.removeItem(key)
  } catch {
    // Where storage is blocked, nothing was kept.
  }
}

/** When another tab changes a value on the device. */
export function onSavedElsewhere(name: string, listener: () => void): void {
  addEventListener('storage', ({ key }) => key === `guildhall.${name}` && listener())
}

export function createSavedStore<T>(lifetime: Lifetime, name: string, initial: T): Store<T> {
  const store = createStore(readSaved<T>(lifetime, name) ?? initial)
  store.subscribe(() => save(lifetime, name, store.get()))
  if (lifetime === 'device') onSavedElsewhere(name, () => store.set(readSaved<T>(lifetime, name) ?? initial))
  return store
}
