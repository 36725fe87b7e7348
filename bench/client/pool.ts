import { itemAt, times } from '../workload/random.ts'
import type { Signer } from '../workload/signer.ts'
import { Connection } from './connection.ts'

/** A relay to measure. */
export interface Target {
  /** One address for each node. */
  urls: readonly string[]
  /** Who each connection signs in as. Without it, they stay anonymous. */
  identity?: (connectionIndex: number) => Signer
}

const OPENED_AT_ONCE = 50

/** Opens connections to the nodes in turn, lends them to `use` and closes them whatever happens. */
export async function withConnections<T>(
  { urls, identity }: Target,
  count: number,
  use: (connections: Connection[]) => Promise<T>,
): Promise<T> {
  const connections: Connection[] = []
  async function open(index: number): Promise<void> {
    const connection = await Connection.open(itemAt(urls, index % urls.length))
    connections[index] = connection
    if (identity) await connection.authenticate(identity(index))
  }
  try {
    for (let first = 0; first < count; first += OPENED_AT_ONCE) {
      await Promise.all(times(Math.min(OPENED_AT_ONCE, count - first), offset => open(first + offset)))
    }
    return await use(connections)
  } finally {
    connections.forEach(connection => connection.close())
  }
}

export function withConnection<T>(target: Target, use: (connection: Connection) => Promise<T>): Promise<T> {
  return withConnections(target, 1, connections => use(itemAt(connections, 0)))
}
