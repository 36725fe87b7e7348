import { itemAt } from '../workload/random.ts'
import { Connection } from './connection.ts'

/** Opens connections to the nodes in turn, lends them to `use` and closes them whatever happens. */
export async function withConnections<T>(
  nodeUrls: readonly string[],
  count: number,
  use: (connections: Connection[]) => Promise<T>,
): Promise<T> {
  const connections: Connection[] = []
  try {
    for (let index = 0; index < count; index++) {
      connections.push(await Connection.open(itemAt(nodeUrls, index % nodeUrls.length)))
    }
    return await use(connections)
  } finally {
    for (const connection of connections) connection.close()
  }
}
