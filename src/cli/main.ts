#!/usr/bin/env node
import { Command } from 'commander'
import { VERSION } from '../runtime/version.ts'
import { reportFailure } from './failure.ts'
import { addOperatorCommands } from './operator-commands.ts'
import { harmless } from './terminal.ts'

const program = new Command('guildhall')
  .description('A self-hosted Nostr community server')
  .version(VERSION, '-v, --version')
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.split('\n').map(harmless).join('\n')) })

addOperatorCommands(program)

// A reader that has seen enough, such as `head`, is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exitCode = reportFailure(error)
})
process.on('uncaughtException', error => process.exit(reportFailure(error)))

try {
  await program.parseAsync()
} catch (error) {
  process.exitCode = reportFailure(error)
}
