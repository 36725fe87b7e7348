import type { Readable } from 'node:stream'
import type { DataFlags } from './data-options.ts'
import { CommandError, describeError } from './failure.ts'
import { decodeText } from './input/decode.ts'
import { openFile } from './input/open.ts'
import { eventIn, splitPieces } from './input/pieces.ts'
import type { Piece } from './input/splitter.ts'
import { withIntake, type Intake } from './intake.ts'
import { withCommunity } from './open-community.ts'
import { Tally, type Outcome } from './tally.ts'
import { counted, printResult, withProgress } from './terminal.ts'

const BATCH_EVENTS = 1000
const BATCH_CHARACTERS = 4 * 1024 * 1024

export interface ImportFlags extends DataFlags {
  strict?: boolean
}

export async function importEvents(file: string, flags: ImportFlags): Promise<void> {
  const source = file === '-' ? process.stdin : (await openFile(file)).createReadStream()
  const tally = new Tally('line')
  try {
    await withCommunity(flags, 'create', opened =>
      withIntake(opened, intake =>
        withProgress(
          () => `Importing: ${tally.totals()}`,
          () => storeAll(readBatches(source, file === '-' ? 'standard input' : file), intake, tally),
        ),
      ),
    )
  } finally {
    source.destroy()
  }

  const { stored, skipped, refused } = tally.counts
  // A failed export leaves an empty file, which must not pass for a restored one.
  if (stored + skipped === 0) throw new CommandError(refused > 0 ? 'no event could be imported' : 'the input is empty')
  if (refused > 0 && flags.strict) throw new CommandError(`${counted(refused, 'event')} could not be imported`)
}

async function* readBatches(source: Readable, name: string): AsyncGenerator<Piece[]> {
  let batch: Piece[] = []
  let characters = 0
  try {
    for await (const pieces of splitPieces(decodeText(source))) {
      for (const piece of pieces) {
        batch.push(piece)
        characters += piece.text.length
      }
      if (batch.length < BATCH_EVENTS && characters < BATCH_CHARACTERS) continue
      yield batch
      batch = []
      characters = 0
    }
  } catch (error) {
    yield batch
    throw new CommandError(`cannot read ${name}: ${describeError(error)}`)
  }
  yield batch
}

/** One batch is checked while the one before it is written. The summary is printed even if the import breaks off. */
async function storeAll(batches: AsyncIterable<Piece[]>, intake: Intake, tally: Tally): Promise<void> {
  let writing: Promise<unknown> = Promise.resolve()
  try {
    for await (const batch of batches) {
      const [checked] = await Promise.all([
        Promise.all(batch.map(piece => intake.check(() => eventIn(piece)))),
        writing,
      ])
      writing = Promise.all(checked.map(intake.store)).then(outcomes => record(batch, outcomes, tally))
      // A failure is raised where this is awaited, which may be after the next read.
      writing.catch(() => undefined)
    }
  } finally {
    await writing.finally(() => printResult([`Import: ${tally.totals()}`, ...tally.causes()]))
  }
}

function record(batch: Piece[], outcomes: Outcome[], tally: Tally): void {
  batch.forEach(({ line, text }, index) => {
    const outcome = outcomes[index]
    if (!outcome) return
    const isGarbled = outcome.verdict === 'refused' && /^invalid/.test(outcome.cause) && text.includes('\ufffd')
    tally.add(isGarbled ? { ...outcome, cause: `${outcome.cause}; is the file UTF-8?` } : outcome, String(line))
  })
}
