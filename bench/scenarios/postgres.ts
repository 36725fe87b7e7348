import { startPostgres } from '../../test/support/postgres.ts'
import { columnOf, type Column } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { requireSameAnswers } from '../steps/suite.ts'

/** With two nodes the connections alternate, so the lone message crosses from one node to the other. */
export async function postgres(run: Run): Promise<string> {
  const sqlite = columnOf('SQLite', await run.baseline())
  const columns = [await measureNodes(run, 'One node', 1), await measureNodes(run, 'Two nodes', 2)]
  return `${formatTable(columns, sqlite)}\n\nPostgreSQL returned the same results as SQLite.`
}

async function measureNodes(run: Run, name: string, nodes: number): Promise<Column> {
  const database = await startPostgres()
  // The signal that stops it is sent before the first await, so this works on an interrupted run too.
  const abandon = (): void => void database.close()
  process.once('exit', abandon)
  try {
    const deployment = run.deployment(`postgres-${nodes}`, ['--open', '--database-url', database.url], nodes)
    const measured = await run.measure(deployment, run.workload)
    requireSameAnswers(measured, await run.baseline())
    return columnOf(name, measured)
  } finally {
    process.off('exit', abandon)
    await database.close()
  }
}
