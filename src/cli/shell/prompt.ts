import { createInterface } from 'node:readline'
import { harmless } from '../terminal.ts'

export interface Prompt {
  /** Throws `EndOfInput` at Ctrl-D, Ctrl-C or the end of a pipe. */
  ask(question: string): Promise<string>
  say(...lines: string[]): void
  close(): void
}

export class EndOfInput extends Error {}

export function openPrompt(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): Prompt {
  const reader = createInterface({ input, output })
  // The iterator keeps lines that come before their question, as piped ones do.
  const lines = reader[Symbol.asyncIterator]()
  let isClosed = false
  reader.on('close', () => (isClosed = true))
  return {
    async ask(question) {
      reader.setPrompt(harmless(question))
      if (isClosed) output.write(reader.getPrompt())
      else reader.prompt()
      const line = await lines.next()
      if (!reader.terminal || line.done) output.write('\n')
      if (line.done) throw new EndOfInput()
      return line.value.trim()
    },
    say: (...texts) => void output.write(texts.map(text => `${harmless(text)}\n`).join('')),
    close: () => reader.close(),
  }
}

/** An empty answer gives the default. Anything else that is not a whole number is asked again. */
export async function askNumber(prompt: Prompt, question: string, initial: number): Promise<number> {
  for (;;) {
    const answer = await prompt.ask(`${question} [${initial}]: `)
    if (/^\d{0,15}$/.test(answer)) return answer === '' ? initial : Number(answer)
    prompt.say('Type a whole number.')
  }
}
