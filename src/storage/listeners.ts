import type { Logger } from '../runtime/logger.ts'
import type { ChangeBus, EventEntry, StateChanges } from './types.ts'

/** This process's end of the bus. */
export interface Listeners extends Pick<ChangeBus, 'onEvent' | 'onChange'> {
  emitEvent(entry: EventEntry): void
  /** Rejects if a listener could not load the change, so that the caller can try again. */
  emitChanges(changes: StateChanges): Promise<void>
}

export function createListeners(logger: Logger): Listeners {
  const eventListeners = new Set<Parameters<ChangeBus['onEvent']>[0]>()
  const changeListeners = new Set<Parameters<ChangeBus['onChange']>[0]>()
  return {
    onEvent(listener) {
      eventListeners.add(listener)
      return () => eventListeners.delete(listener)
    },
    onChange(listener) {
      changeListeners.add(listener)
      return () => changeListeners.delete(listener)
    },
    emitEvent(entry) {
      for (const listener of eventListeners) {
        try {
          listener(entry)
        } catch (err) {
          // The event is committed by now, so its save must still succeed.
          logger.error({ err }, 'an event listener failed')
        }
      }
    },
    async emitChanges(changes) {
      for (const listener of changeListeners) await listener(changes)
    },
  }
}
