import type { Command } from 'commander'
import { printResult } from '../terminal.ts'

const BASH = [
  '_guildhall() {',
  '  COMPREPLY=($(guildhall complete -- "${COMP_WORDS[@]:1:$COMP_CWORD}" 2>/dev/null))',
  '}',
  'complete -o default -F _guildhall guildhall',
]

const SCRIPTS: Record<string, string[]> = {
  bash: BASH,
  zsh: ['autoload -U +X bashcompinit && bashcompinit', ...BASH],
  fish: [
    `complete -c guildhall -a '(guildhall complete -- (commandline -opc)[2..-1] (commandline -ct | string collect -a))'`,
  ],
}

export function printScript(shell: string): void {
  printResult(SCRIPTS[shell] ?? [])
}

/** The last word is the one being typed. */
export function printCandidates(program: Command, words: string[]): void {
  const [typed = '', ...before] = words.toReversed()
  const command = before.reduceRight((parent, word) => parent.commands.find(c => c.name() === word) ?? parent, program)
  printResult(candidatesOf(command, typed, before[0]).filter(candidate => candidate.startsWith(typed)))
}

function candidatesOf(command: Command, typed: string, previous?: string): string[] {
  const help = command.createHelp()
  if (typed.startsWith('-')) return help.visibleOptions(command).flatMap(option => option.long ?? [])
  const option = command.options.find(({ long }) => long === previous)
  if (option?.required || option?.optional) return option.argChoices ?? []
  const names = help.visibleCommands(command).map(child => child.name())
  return [...names, ...command.registeredArguments.flatMap(argument => argument.argChoices ?? [])]
}
