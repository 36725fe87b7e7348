import { Option, type Command } from 'commander'
import type { ActionSpec } from '../../../nostr/api/spec.ts'
import { addUnlessTaken, COMMON_HEADING, flagsOf, subcommand, withCommonFlags } from '../flags.ts'
import { MANIFEST } from '../manifest.generated.ts'
import { operationOf, type Operation } from '../signing/index.ts'
import { exampleOf } from './example.ts'
import { addFieldFlags } from './field-flags.ts'
import { NEEDS, shapeOf, usageOf, wordsOf } from './shape.ts'

export function actionsByNoun(): Map<string, ActionSpec[]> {
  const nouns = new Map<string, ActionSpec[]>()
  for (const spec of MANIFEST) {
    const [noun] = wordsOf(spec)
    nouns.set(noun, [...(nouns.get(noun) ?? []), spec])
  }
  return nouns
}

/** A command for each action. */
export async function addDerivedCommands(program: Command, isWanted: (noun: string) => boolean): Promise<void> {
  for (const [name, specs] of actionsByNoun()) {
    const noun = subcommand(program, name)
    const written = noun.commands.map(command => command.name())
    noun.summary([...specs.map(spec => wordsOf(spec)[1] ?? spec.summary), ...written].join(', '))
    if (!isWanted(name)) continue
    for (const spec of specs) {
      const [, verb] = wordsOf(spec)
      if (verb === undefined) define(noun, await operationOf(spec))
      else if (!written.includes(verb)) define(noun.command(verb), await operationOf(spec))
    }
  }
}

function define(command: Command, operation: Operation): void {
  const { summary, needs, method, path } = operation
  const fields = addFieldFlags(command, operation)
  for (const option of mannerOptionsOf(operation)) addUnlessTaken(command, option)
  withCommonFlags(command)
    .description(summary)
    .usage(usageOf(operation))
    .allowExcessArguments()
    .addHelpText('after', `\nNeeds:   ${NEEDS[needs]}\nRoute:   ${method} ${path}\nExample: ${exampleOf(operation)}`)
    .action(async () => (await import('./run.ts')).run(operation, command.args, fields, flagsOf(command)))
}

function mannerOptionsOf(operation: Operation): Option[] {
  const { readOnly, destructive, hasTable } = operation
  const { fileField } = shapeOf(operation)
  return [
    fileField && new Option('--file <path>', `read ${fileField} from a file, or - for standard input`),
    hasTable && new Option('--csv', 'print CSV'),
    new Option('--payload <json>', 'the fields as JSON, @file or -; flags beat it').helpGroup(COMMON_HEADING),
    new Option('--patch <json>', 'the same as --payload').helpGroup(COMMON_HEADING),
    !readOnly && new Option('--dry-run', 'report what would change, and change nothing').helpGroup(COMMON_HEADING),
    new Option('-y, --yes', 'do not ask for confirmation').helpGroup(COMMON_HEADING).hideHelp(!destructive),
  ].filter(option => option instanceof Option)
}
