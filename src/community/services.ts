import type { JobParts } from './jobs.ts'

/** Something that lives as long as a server, such as a pool of threads. The function is also its key. */
export type Service<T extends object> = (parts: JobParts) => T & { close?(): void | Promise<void> }

export interface Services {
  get: <T extends object>(definition: Service<T>) => T
  close: () => Promise<void>
}

export function createServices(partsOf: () => JobParts): Services {
  const made = new Map<Service<object>, ReturnType<Service<object>>>()
  return {
    get<T extends object>(definition: Service<T>): T {
      if (!made.has(definition)) made.set(definition, definition(partsOf()))
      return made.get(definition) as T
    },
    async close() {
      for (const service of [...made.values()].reverse()) await service.close?.()
    },
  }
}
