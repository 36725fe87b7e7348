import type { Db } from '../state/load.ts'
import type { Layout } from '../state/model.ts'

/** The state that lists are made from: the open transaction, not memory. */
export interface Source {
  db: Db
  communityId: number
  layout: Layout
}

/** One replaceable event of the relay. Without `tags`, its subject is gone and the event is withdrawn. */
export interface List {
  kind: number
  d?: string
  tags: string[][] | undefined
}

export function optionalTags(values: Record<string, string | null>): string[][] {
  return Object.entries(values).flatMap(([name, value]) => (value ? [[name, value]] : []))
}
