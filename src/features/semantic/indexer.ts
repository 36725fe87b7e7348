import type { Service } from '../../community/services.ts'
import { MESSAGE_KINDS, MOST_MESSAGES, Vectors } from './vectors.ts'

interface Indexer {
  /** Absent while semantic search is off. */
  vectorsOf(communityId: number): Vectors | undefined
  /** Starts on what is pending, unless that is under way. */
  nudge(): void
}

const SWEEP_EVERY_MS = 600_000

export const indexer: Service<Indexer> = ({ instance }) => {
  const { storage, communities, logger } = instance
  const all = new Map<number, Vectors>()
  const closing = new AbortController()
  let working: Promise<void> | undefined
  let isAway = false

  const stopListening = storage.bus.onEvent(({ communityId, event }) => {
    const pending = all.get(communityId)?.pending
    if (pending && pending.size < MOST_MESSAGES && MESSAGE_KINDS.includes(event.kind)) pending.add(event.id)
  })

  function followSettings(): void {
    const url = instance.find().settings.embedding_api_url
    for (const [id, { serviceUrl }] of all) if (serviceUrl !== url || !communities.has(id)) all.delete(id)
    if (url) for (const id of communities.keys()) if (!all.has(id)) all.set(id, new Vectors(storage, id, url))
  }

  async function work(): Promise<void> {
    for (let isBusy = true; isBusy && !closing.signal.aborted;) {
      followSettings()
      isBusy = false
      for (const vectors of all.values()) {
        if (Date.now() - vectors.sweptAt > SWEEP_EVERY_MS) await vectors.sweep()
        if (vectors.pending.size === 0) continue
        await vectors.fill(closing.signal)
        isAway = false
        isBusy ||= vectors.pending.size > 0
      }
    }
  }

  function report({ message }: Error): void {
    if (!isAway && !closing.signal.aborted) logger.warn({ cause: message }, 'messages wait for the embedding service')
    isAway = true
  }

  return {
    vectorsOf: communityId => all.get(communityId),
    nudge() {
      working ??= work()
        .catch(report)
        .finally(() => (working = undefined))
    },
    async close() {
      stopListening()
      closing.abort()
      await working
    },
  }
}
