import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

export interface SemanticTables {
  /** `source` tells the service that made the vector, since those of two models cannot be compared. */
  embeddings: InCommunity & { event_id: string; source: string; vector: string }
}

export const SEMANTIC_TABLES: Record<keyof SemanticTables, TableShape> = {
  embeddings: inCommunity({ columns: { event_id: 'text', source: 'text', vector: 'text' }, key: ['event_id'] }),
}
