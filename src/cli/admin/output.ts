import { escapeControls } from '../terminal.ts'
import type { CommonFlags } from './flags.ts'
import { layOut } from './layout.ts'

/** A result: laid out for a person on a terminal, and JSON anywhere else. */
export function printValue(value: unknown, { json }: CommonFlags): void {
  const { isTTY, columns } = process.stdout
  const lines = isTTY && !json ? layOut(value, columns || 120) : JSON.stringify(value, null, 2).split('\n')
  printLines(lines)
}

/** CSV or a file. Off a terminal it stays as it is. */
export function printText(text: string | Buffer): void {
  if (process.stdout.isTTY) printLines(text.toString().trimEnd().split(/\r?\n/))
  else process.stdout.write(text)
}

function printLines(lines: string[]): void {
  process.stdout.write(lines.map(line => `${escapeControls(line)}\n`).join(''))
}
