import { fileURLToPath } from 'node:url'
import { Argument, Command, InvalidArgumentError } from 'commander'

export interface Options {
  scenarios: string[]
  events: number
  seed: number
  peer?: string
  peerName: string
  chart?: string
  server: string
  profile?: string
}

const BUILT_SERVER = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))
const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/

export function parseOptions(argv: readonly string[], scenarioNames: readonly string[]): Options {
  const command = new Command('npm run bench --')
    .description('Run a seeded workload against Guildhall, and against another relay for comparison')
    .addArgument(
      new Argument('[scenarios...]', 'what to measure').choices([...scenarioNames, 'all']).default(['open'], 'open'),
    )
    .option('--peer <url>', 'an empty relay on this machine, which the open scenario compares with', parsePeerUrl)
    .option('--peer-name <name>', 'what the report calls the peer', 'Peer')
    .option('--chart <file>', 'draw the comparison with the peer as SVG')
    .option('--events <count>', 'events to ingest and then query', wholeNumber(1_000, 1_000_000), 100_000)
    .option('--seed <number>', 'picks the workload', wholeNumber(0, 2 ** 31), 1)
    .option('--server <file>', 'the build of Guildhall to measure', BUILT_SERVER)
    .option('--profile <folder>', "write Guildhall's CPU profiles there, which slows it")
  const options = command.parse(argv, { from: 'user' }).opts<Omit<Options, 'scenarios'>>()
  const [chosen] = command.processedArgs as [string[]]
  const scenarios = scenarioNames.filter(name => chosen.includes(name) || chosen.includes('all'))
  if (options.chart && !options.peer) command.error('error: --chart needs --peer to compare with')
  if (options.peer && !scenarios.includes('open')) command.error('error: --peer needs the open scenario')
  return { ...options, scenarios }
}

/** The workload is a flood, so it may only be aimed at this machine. */
export function parsePeerUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url?.protocol !== 'ws:' || !LOOPBACK_HOST.test(url.hostname)) {
    throw new InvalidArgumentError('The peer must be on loopback, such as ws://127.0.0.1:7777.')
  }
  return url.href
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return text => {
    const value = Number(text)
    if (Number.isInteger(value) && value >= least && value <= most) return value
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`)
  }
}
