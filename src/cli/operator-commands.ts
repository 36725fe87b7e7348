import { Option, type Command } from 'commander'
import type { BackupFlags } from './backup/backup.ts'
import type { RestoreFlags } from './backup/restore.ts'
import type { DataFlags } from './data-options.ts'
import type { ImportFlags } from './import.ts'
import type { ServeFlags } from './serve-options.ts'
import type { SyncFlags } from './sync/command.ts'

/** The commands that work on the data itself. Each loads its code when it runs, so that `--help` is quick. */
export function addOperatorCommands(program: Command): void {
  withSettings(withStorage(program.command('serve')))
    .description('run the server')
    .option('-p, --port <port>', 'default 8888, remembered for later starts; if taken, the next free one [PORT]')
    .option('--strict-port', 'fail if the port is taken')
    .option('--host <address>', 'address to listen on, default 127.0.0.1 [GUILDHALL_HOST]')
    .option('-a, --admin-pubkey <keys>', 'instance owners, hex or npub, comma-separated [ADMIN_PUBKEY]', collect)
    .option('-r, --relay-privkey <key>', "the default community's key [GUILDHALL_RELAY_KEY, GUILDHALL_RELAY_KEY_FILE]")
    .option('--upstream <url>', 'stand in front of this relay as its gateway [RELAY_URL]')
    .option('--open', 'let anyone read, write and join')
    .action(async (flags: ServeFlags) => (await import('./serve.ts')).serve(flags))

  withSettings(withCommunity(program.command('import')))
    .description('store the events of a file')
    .argument('<file>', 'JSON Lines or a JSON array, plain or gzipped; - for standard input')
    .option('--strict', 'exit 1 if any event is refused')
    .action(async (file: string, flags: ImportFlags) => (await import('./import.ts')).importEvents(file, flags))

  withCommunity(program.command('export'))
    .description('write every event to standard output as JSON Lines')
    .action(async (flags: DataFlags) => (await import('./export.ts')).exportEvents(flags))

  withSettings(withCommunity(program.command('sync')))
    .description('exchange missing events with another relay (NIP-77)')
    .argument('<url>', 'the other relay, ws:// or wss://')
    .addOption(new Option('--direction <way>', 'down pulls, up pushes').choices(['down', 'up', 'both']).default('down'))
    .option('--filter <json>', 'only events that match this NIP-01 filter')
    .option('--include-private', 'also push events that only some readers may see')
    .option('--timeout <seconds>', 'how long to wait for each answer', '30')
    .action(async (url: string, flags: SyncFlags) => (await import('./sync/command.ts')).sync(url, flags))

  withPassphrase(withPins(withStorage(program.command('backup'))))
    .description('write everything to one file, even while the server runs')
    .argument('<file>', 'the file to make; - for standard output')
    .option('--overwrite', 'replace the file if it exists')
    .action(async (file: string, flags: BackupFlags) => (await import('./backup/backup.ts')).backUp(file, flags))

  withPassphrase(withPins(withStorage(program.command('restore'))))
    .description('fill a new data folder or an empty database from a backup')
    .argument('<file>', 'a file that backup wrote, on either engine')
    .option('--check', 'only check the file and the passphrase')
    .action(async (file: string, flags: RestoreFlags) => (await import('./backup/restore.ts')).restore(file, flags))

  withCommunity(program.command('owner').description('recover from a lost key').command('add'))
    .description('make a key an owner of the instance, and so of every community')
    .argument('<key>', 'a public key, hex or npub')
    .action(async (key: string, flags: DataFlags) => (await import('./owner.ts')).addOwner(key, flags))
}

function withStorage(command: Command): Command {
  return command
    .option('--data <dir>', 'data folder, default ./data [GUILDHALL_DATA]')
    .option('--database-url <url>', 'PostgreSQL in place of the embedded SQLite [DATABASE_URL]')
}

function withCommunity(command: Command): Command {
  return withStorage(command).option('--community <id-or-slug>', 'a community other than the default one')
}

function withSettings(command: Command): Command {
  return withPins(
    command.option('--public-url <url>', 'the URL by which clients reach this server [RELAY_OUTSIDE_URL]'),
  )
}

function withPins(command: Command): Command {
  return command.option('--set <key=value>', 'pin a setting; repeatable [GUILDHALL_<KEY>]', collect)
}

function withPassphrase(command: Command): Command {
  return command.option(
    '--passphrase-file <file>',
    'holds the passphrase; a terminal asks for it [GUILDHALL_BACKUP_PASSPHRASE]',
  )
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}
