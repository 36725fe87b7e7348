import { withConnection } from '../connection.ts'
import type { CommonFlags } from '../flags.ts'
import { printText, printValue } from '../output.ts'
import { checkFields, perform, type Manner } from '../perform.ts'
import { canPrompt, confirm } from '../prompt.ts'
import type { Operation } from '../signing/index.ts'
import type { Input } from '../signing/signing.ts'
import { gatherInput, type InputFlags } from './input.ts'
import { shapeOf, wordsOf } from './shape.ts'

interface RunFlags extends CommonFlags, InputFlags {
  dryRun?: boolean
  csv?: boolean
  yes?: boolean
}

export async function run(operation: Operation, args: string[], fields: Input, flags: RunFlags): Promise<void> {
  const input = { serverId: flags.server, ...(await gatherInput(operation, args, fields, flags)) }
  checkFields(operation, input)
  const manner = mannerOf(operation, flags)
  await withConnection(flags, async connection => {
    if (operation.destructive && manner !== 'rehearse' && !flags.yes && canPrompt()) {
      connection.requireIdentity()
      await confirm(questionOf(operation, input, connection.client.url))
    }
    const result = await perform(connection, operation, input, manner)
    if (manner === 'csv') printText(String(result))
    else printValue(result, flags)
  })
}

function mannerOf(operation: Operation, { dryRun, csv, json }: RunFlags): Manner {
  if (dryRun) return 'rehearse'
  const isExport = operation.hasTable && wordsOf(operation)[1] === 'export'
  return csv || (isExport && !json) ? 'csv' : 'call'
}

function questionOf(operation: Operation, input: Input, url: string): string {
  const targets = [...shapeOf(operation).positionals, 'serverId']
    .filter(field => input[field] !== undefined && field !== operation.textField)
    .map(field => `${field} ${String(input[field])}`)
  return `${operation.summary} (${[...targets, `at ${url}`].join(', ')}). Go on?`
}
