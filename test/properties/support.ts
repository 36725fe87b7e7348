import fc from 'fast-check'
import { test } from 'vitest'

const numRuns = Number(process.env.PROPERTY_RUNS ?? 200)
const seed = Number(process.env.PROPERTY_SEED ?? 1)

export function holds<T>(name: string, input: fc.Arbitrary<T>, check: (input: T) => unknown): void {
  test(name, { timeout: 120_000 + numRuns * 100 }, () =>
    fc.assert(
      fc.asyncProperty(input, async value => void (await check(value))),
      { numRuns, seed },
    ),
  )
}

/** What `parse` gives, or `undefined` if it throws the parser's own type of error. */
export async function unlessRefused<T>(
  type: abstract new (...parameters: any[]) => Error,
  parse: () => T,
): Promise<Awaited<T> | undefined> {
  try {
    return await parse()
  } catch (error) {
    if (error instanceof type) return undefined
    throw error
  }
}

const FRAGMENT = fc.oneof(
  fc.constantFrom(
    '',
    '"',
    '\\',
    '[',
    ']',
    '{',
    '}',
    ',',
    ':',
    '\n',
    '\0',
    '%',
    '&',
    '?',
    '#',
    'null',
    '-1',
    '1e999',
    '\ud800',
  ),
  fc.string({ unit: 'binary', maxLength: 4 }),
)

/** Good text after a few cuts and insertions, which reaches deeper into a parser than noise does. */
export function damaged(good: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.oneof(fc.nat(2), fc.nat(400)), FRAGMENT)
  return fc.tuple(good, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) =>
    edits.reduce((sofar, [place, cut, fragment]) => {
      const at = place % (sofar.length + 1)
      return sofar.slice(0, at) + fragment + sofar.slice(at + cut)
    }, text),
  )
}
