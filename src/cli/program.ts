import { Command } from 'commander'
import { VERSION } from '../runtime/version.ts'
import { addDerivedCommands } from './admin/derived/commands.ts'
import { withCommonFlags } from './admin/flags.ts'
import { addWrittenCommands } from './admin/written-commands.ts'
import { addOperatorCommands } from './operator-commands.ts'
import { harmless } from './terminal.ts'

/** Only the nouns that are wanted get their verbs, which keeps the start quick. */
export async function createProgram(isWanted: (noun: string) => boolean): Promise<Command> {
  const program = new Command('guildhall')
    .description('A self-hosted Nostr community server, and its admin client')
    .version(VERSION, '-v, --version')
    // Otherwise `--content "-very good"` would print the version.
    .enablePositionalOptions()
    .configureHelp({ subcommandTerm: command => command.name() })
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`${harmless(text.trim().replace(/\n\(/, ' ('))}\n`) })
    .addHelpText('after', '\nFor one command: guildhall <noun> <verb> --help. For an agent: guildhall guide')

  addOperatorCommands(withCommonFlags(program).commandsGroup('Run a server:'))
  for (const command of program.commands) command.version(VERSION, '-v, --version')
  addWrittenCommands(program.commandsGroup('Sign in and script:'))
  await addDerivedCommands(program.commandsGroup('Administer (guildhall <noun> <verb>):'), isWanted)
  return program
}
