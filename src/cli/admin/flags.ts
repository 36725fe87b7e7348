import { Option, type Command } from 'commander'

/** What every client of the API takes, before its name or after it. */
export interface CommonFlags {
  url?: string
  server?: string
  nsecFile?: string
  timeout?: string
  json?: boolean
}

export const COMMON_HEADING = 'Connection and output:'

const COMMON_FLAGS = [
  ['--url <url>', 'the server; default: that of the session, else http://127.0.0.1:8888 [GUILDHALL_URL]'],
  ['--server <id-or-slug>', "another community than the URL's"],
  ['--nsec-file <file>', 'sign with this key, in place of the session [GUILDHALL_NSEC_FILE, GUILDHALL_NSEC]'],
  ['--timeout <seconds>', "how long to wait for the server's answer; default 120"],
  ['--json', 'print JSON on a terminal too'],
] as const

export function withCommonFlags(command: Command): Command {
  for (const [flags, description] of COMMON_FLAGS) {
    addUnlessTaken(command, new Option(flags, description).helpGroup(COMMON_HEADING))
  }
  return command
}

/** An action's own field, such as an emoji's `url`, keeps its flag. The common one then goes before the noun. */
export function addUnlessTaken(command: Command, option: Option): void {
  if (!command.options.some(({ long }) => long === option.long)) command.addOption(option)
}

/** A command's flags, over those given before its name. */
export function flagsOf<Flags extends object = object>(command: Command): Flags & CommonFlags {
  return { ...(command.parent && flagsOf(command.parent)), ...command.opts<Flags & CommonFlags>() }
}

/** The subcommand of that name, made if there is none. Written and derived verbs share their noun by it. */
export function subcommand(parent: Command, name: string): Command {
  return parent.commands.find(command => command.name() === name) ?? parent.command(name)
}
