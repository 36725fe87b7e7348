import { tuneHeap } from '../runtime/heap.ts'
import { startServer } from '../server.ts'
import { bannerLines } from './banner.ts'
import { blameOptions } from './failure.ts'
import { handOverOwnerKey } from './owner-key.ts'
import { readServerOptions, type ServeFlags } from './serve-options.ts'
import { printNotice, printResult } from './terminal.ts'

const STOP_DEADLINE_SECONDS = 30

export async function serve(flags: ServeFlags): Promise<void> {
  tuneHeap()
  const options = await readServerOptions(flags)
  const stopSignal = firstStopSignal()
  process.on('uncaughtExceptionMonitor', error => options.logger.fatal({ err: error }, 'crashed'))
  const onOwnerKey = (nsec: string): void => handOverOwnerKey(nsec, options.dataDir)
  const server = await startServer({ ...options, onOwnerKey }).catch(blameOptions)
  printResult(bannerLines(server, options))

  options.logger.info({ signal: await stopSignal }, 'finishing pending writes')
  await server.close()
}

// The listeners stay: under npm one Ctrl-C arrives twice, and the second must not cut the writes short.
function firstStopSignal(): Promise<NodeJS.Signals> {
  return new Promise(resolve => {
    const stop = (signal: NodeJS.Signals): void => {
      setTimeout(giveUp, STOP_DEADLINE_SECONDS * 1000).unref()
      resolve(signal)
    }
    process.on('SIGTERM', stop).on('SIGINT', stop)
  })
}

function giveUp(): never {
  printNotice(`error: the server did not stop within ${STOP_DEADLINE_SECONDS} seconds; acknowledged writes are stored`)
  process.exit(1)
}
