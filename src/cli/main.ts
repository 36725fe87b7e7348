#!/usr/bin/env node
import { reportFailure } from './failure.ts'
import { createProgram } from './program.ts'

// A reader that has seen enough, such as `head`, is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exitCode = reportFailure(error)
})
process.on('uncaughtException', error => process.exit(reportFailure(error)))

try {
  const program = await createProgram(noun => process.argv.includes(noun))
  await program.parseAsync()
} catch (error) {
  process.exitCode = reportFailure(error)
}
