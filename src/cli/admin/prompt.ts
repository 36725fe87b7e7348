import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { CommandError } from '../failure.ts'
import { harmless } from '../terminal.ts'

/** Whether a person is there to answer. Nothing is asked otherwise. */
export function canPrompt(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY
}

export async function confirm(question: string): Promise<void> {
  const answer = await ask(`${harmless(question)} [y/N] `, process.stderr)
  if (!/^y(es)?$/i.test(answer.trim())) throw cancelled()
}

/** What is typed is not shown. */
export async function askSecret(question: string): Promise<string> {
  // The question follows, so that the terminal's echo is off by the time it shows.
  const answer = ask('', new Writable({ write: (_chunk, _encoding, done) => done() }))
  process.stderr.write(harmless(question))
  return answer.finally(() => process.stderr.write('\n'))
}

function ask(question: string, output: NodeJS.WritableStream): Promise<string> {
  const lines = createInterface({ input: process.stdin, output, terminal: true })
  return new Promise<string>((resolve, reject) => {
    // Ctrl-C and Ctrl-D.
    lines.once('close', () => reject(cancelled()))
    lines.question(question, resolve)
  }).finally(() => lines.close())
}

function cancelled(): CommandError {
  return new CommandError('cancelled; nothing was changed')
}
