import { inspect } from 'node:util'
import { CommanderError } from 'commander'
import { Refusal } from '../nostr/refusal.ts'
import { printNotice } from './terminal.ts'

const EXIT_FAILED = 1
const EXIT_USAGE = 2
export const EXIT_NOT_SIGNED_IN = 3
export const EXIT_NOT_ALLOWED = 4

/** A failure whose message is ready for the operator. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT_FAILED,
  ) {
    super(message)
  }
}

/** A bad flag, variable or setting. The message names it. */
export class UsageError extends CommandError {
  constructor(message: string) {
    super(message, EXIT_USAGE)
  }
}

/** For calls whose only input is the operator's flags and variables: what they find invalid is a usage error. */
export function blameOptions(error: unknown): never {
  throw error instanceof Refusal && error.code === 'invalid' ? new UsageError(error.message) : error
}

/** Prints one line and gives the exit code. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE
  printNotice(`error: ${describeError(error)}`)
  if (/^(debug|trace)$/i.test(process.env.GUILDHALL_LOG_LEVEL ?? '')) inspect(error).split('\n').forEach(printNotice)
  return error instanceof CommandError ? error.exitCode : EXIT_FAILED
}

export function describeError(error: unknown): string {
  // A host with several addresses fails with one error for each and no message of its own.
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0])
  const message = error instanceof Error ? error.message : String(error)
  if (/Could not locate the bindings file|NODE_MODULE_VERSION|better_sqlite3\.node/.test(message)) {
    return (
      'the SQLite module is not built for this Node, as happens when install scripts are blocked or Node is changed. ' +
      'Run: npm rebuild better-sqlite3 bcrypto --ignore-scripts=false'
    )
  }
  return message.replace(/\s*\n\s*/g, ' ')
}
