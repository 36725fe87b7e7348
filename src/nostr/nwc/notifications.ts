import { isJsonObject } from '../event.ts'
import type { NostrEvent } from '../types.ts'
import { KIND } from './envelope.ts'
import type { Line } from './line.ts'
import type { Nip47Notification } from './types.ts'

const MOST_REMEMBERED = 1000

/** `ready` resolves once a relay has taken the subscription, or none has in time. */
export function listen(
  { relays, envelope }: Line,
  handler: (notification: Nip47Notification) => void,
  timeoutMs: number,
): { ready: Promise<void>; stop: () => void } {
  // Each comes by every relay, and from some wallets in both ciphers.
  const seen = new Set<string>()
  const onEvent = (event: NostrEvent): void => {
    const notification = notificationIn(() => envelope.open(event))
    const text = JSON.stringify(notification)
    if (!notification || seen.has(text)) return
    if (seen.add(text).size > MOST_REMEMBERED) seen.delete(seen.values().next().value ?? '')
    handler(notification)
  }

  let onEose = (): void => undefined
  const ready = new Promise<void>(resolve => {
    const timer = setTimeout(resolve, timeoutMs)
    onEose = () => {
      clearTimeout(timer)
      resolve()
    }
  })
  const filter = { kinds: [...KIND.notifications], authors: [envelope.walletPubkey], '#p': [envelope.clientPubkey] }
  const stops = relays.map(relay => relay.subscribe([filter], { onEvent, onEose }))
  return { ready, stop: () => [...stops, onEose].forEach(stop => stop()) }
}

function notificationIn(open: () => Record<string, unknown>): Nip47Notification | undefined {
  try {
    const { notification_type, notification } = open()
    const isWhole = typeof notification_type === 'string' && isJsonObject(notification)
    return isWhole ? ({ notification_type, notification } as unknown as Nip47Notification) : undefined
  } catch {
    return undefined
  }
}
