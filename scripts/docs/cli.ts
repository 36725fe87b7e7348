import type { Command } from 'commander'
import { exampleOf } from '../../src/cli/admin/derived/example.ts'
import { NEEDS, wordsOf } from '../../src/cli/admin/derived/shape.ts'
import { COMMON_HEADING } from '../../src/cli/admin/flags.ts'
import { MANIFEST } from '../../src/cli/admin/manifest.generated.ts'
import { operationOf, type Operation } from '../../src/cli/admin/signing/index.ts'
import { createProgram } from '../../src/cli/program.ts'
import { code, paragraphs, prose } from './markdown.ts'

const INTRODUCTION = `# CLI reference

Every command, with its own flags. [Administration](administration.md) covers signing in, the flags that all commands
share, and exit codes. [Ranks](ranks.md) shows who may do what. A name in square brackets after a flag is its variable.`

export async function cliPage(): Promise<string> {
  const operations = await Promise.all(MANIFEST.map(operationOf))
  const byWords = new Map(operations.map(operation => [wordsOf(operation).join(' '), operation]))
  const commands = childrenOf(await createProgram(() => true))
  const contents = commands.map(command => `[${command.name()}](#${command.name()})`).join(' · ')
  const sections = commands.flatMap(command => {
    const noun = command.name()
    const verbs = childrenOf(command).flatMap(verb => {
      const words = `${noun} ${verb.name()}`
      return [`### ${words}`, describe(verb, words, byWords.get(words))]
    })
    const runsAlone = verbs.length === 0 || byWords.has(noun)
    return [`## ${noun}`, runsAlone ? describe(command, noun, byWords.get(noun)) : '', ...verbs]
  })
  return paragraphs(INTRODUCTION, contents, sections)
}

function childrenOf(command: Command): Command[] {
  const visible = command.createHelp().visibleCommands(command)
  return command.commands.filter(child => visible.includes(child))
}

function describe(command: Command, words: string, operation?: Operation): string {
  const help = command.createHelp()
  const summary = command.description().replace(/^./, first => first.toUpperCase())
  const options = command.options.filter(
    ({ hidden, long, helpGroupHeading }) => !hidden && long !== '--version' && helpGroupHeading !== COMMON_HEADING,
  )
  const entries = [
    ...help.visibleArguments(command).map(argument => entryOf(argument.name(), help.argumentDescription(argument))),
    ...options.map(option => entryOf(option.flags, help.optionDescription(option))),
  ]
  // A written command, such as `media upload`, can have an action's name without its flags.
  const isDerived = operation && command.options.some(({ long }) => long === '--payload')
  const lines = [`guildhall ${words} ${command.usage()}`, ...(isDerived ? [exampleOf(operation)] : [])]
  return paragraphs(
    `${prose(summary)}.${operation ? factsOf(operation) : ''}`,
    ['```', ...lines, '```'].join('\n'),
    entries.join('\n'),
  )
}

function factsOf({ needs, destructive, method, path }: Operation): string {
  return ` Needs ${NEEDS[needs]}.${destructive ? ' Asks first on a terminal.' : ''} ${code(`${method} ${path}`)}`
}

function entryOf(term: string, description: string): string {
  return `- ${code(term)}${description && `: ${prose(description)}`}`
}
