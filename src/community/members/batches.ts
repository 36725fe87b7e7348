/** Few enough rows for the parameters of one statement, on either engine. */
const BATCH_SIZE = 500

export function* batchesOf<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += BATCH_SIZE) yield items.slice(start, start + BATCH_SIZE)
}
