import { fromVariable } from '../given.ts'
import { runShell } from '../shell/shell.ts'
import { withConnection } from './connection.ts'
import type { CommonFlags } from './flags.ts'

export function openShell(flags: CommonFlags): Promise<void> {
  const url = (fromVariable('GUILDHALL_URL') ?? fromVariable('API_URL'))?.value
  return withConnection({ url, ...flags }, ({ client }) => runShell(client))
}
