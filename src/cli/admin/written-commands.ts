import { Argument, type Command } from 'commander'
import { flagsOf, subcommand, withCommonFlags } from './flags.ts'

const BODY = 'JSON, @file, or - for standard input'

/**
 * The client's commands that are no action. Each loads its code when it runs, and gets a client and a signer from
 * `withConnection`. A verb under a derived noun starts as `subcommand(program, 'media').command('upload')`.
 */
export function addWrittenCommands(program: Command): void {
  const client = (name: string, description: string): Command =>
    withCommonFlags(program.command(name).description(description))

  program
    .command('generate')
    .description('make a key, save it and show its public half')
    .requiredOption('--out <file>', 'a new file for the secret key')
    .option('--json', 'print JSON on a terminal too')
    .action(async ({ out }: { out: string }, command: Command) =>
      (await import('./identity/generate.ts')).generate(out, flagsOf(command)),
    )

  client('login', 'open a session, with a key file, a variable, a bunker or a hidden prompt')
    .option('--bunker <url>', 'a NIP-46 signer, as bunker://… [GUILDHALL_BUNKER]')
    .action(async (_, command: Command) => (await import('./identity/login.ts')).login(flagsOf(command)))

  client('logout', 'end the session, here and on the server').action(async (_, command: Command) =>
    (await import('./identity/logout.ts')).logout(flagsOf(command)),
  )

  client('whoami', 'show the key in use and its rank').action(async (_, command: Command) =>
    (await import('./identity/whoami.ts')).whoami(flagsOf(command)),
  )

  client('exec', 'call any route')
    .argument('<method>', 'such as GET')
    .argument('<path>', 'such as /api/admin/members')
    .option('--body <json>', BODY)
    .option('--dry-run', 'report what would change, and change nothing')
    .action(async (method: string, path: string, _, command: Command) =>
      (await import('./raw.ts')).exec(method, path, flagsOf(command)),
    )

  client('token', 'print a NIP-98 Authorization header for one request')
    .argument('<method>', 'such as GET')
    .argument('<url>', 'the whole URL, or a path on the server')
    .option('--body <json>', `the exact body: ${BODY}`)
    .action(async (method: string, url: string, _, command: Command) =>
      (await import('./raw.ts')).token(method, url, flagsOf(command)),
    )

  withCommonFlags(
    subcommand(program, 'media').command('upload').description('upload a file as it is, and show its URL'),
  )
    .argument('<file>', 'a path, or - for standard input')
    .option('--purpose <purpose>', 'message (default), avatar, channel or emoji; icon and badge are public')
    .option('--channel <id>', "serve it to this channel's readers alone")
    .action(async (file: string, _, command: Command) =>
      (await import('../media/upload.ts')).upload(file, flagsOf(command)),
    )

  client('mcp', 'serve the actions that the key may use as MCP tools, on standard input and output').action(
    async (_, command: Command) => (await import('./mcp.ts')).serveMcp(flagsOf(command)),
  )

  client('shell', 'work as a managed identity, from a menu').action(async (_, command: Command) =>
    (await import('./shell.ts')).openShell(flagsOf(command)),
  )

  program
    .command('guide')
    .description('print a one-page guide for agents')
    .action(async () => void process.stdout.write((await import('./guide.ts')).agentGuide()))

  program
    .command('completion')
    .description('print a script that completes commands and flags')
    .addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']))
    .action(async (shell: string) => (await import('./completion.ts')).printScript(shell))

  program
    .command('complete', { hidden: true })
    .argument('[words...]')
    .action(async (words: string[]) => (await import('./completion.ts')).printCandidates(program, words))
}
