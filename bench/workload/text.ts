import { times, type Random } from './random.ts'

const SYLLABLES = 'ba ce di fo gu ha ji ko lu ma ne or pi qua ri so tu ve wi yo zen the ing an'.split(' ')
const VOCABULARY_SIZE = 10_000
const FLOURISHES = ['🎉', '⚡', 'café', 'こんにちは', '"really"', '\n\n', 'https://example.com/a/b.jpg']

/** Makes prose from a large vocabulary, so that a search index has real work to do. */
export function createProse(random: Random): (fewestWords: number, mostWords: number) => string {
  const vocabulary = times(VOCABULARY_SIZE, rank =>
    times(rank < 500 ? 2 : 2 + random.below(3), () => random.pick(SYLLABLES)).join(''),
  )
  const word = (): string => (random.chance(0.02) ? random.pick(FLOURISHES) : random.pickPopular(vocabulary))
  return (fewestWords, mostWords) => times(fewestWords + random.below(mostWords - fewestWords + 1), word).join(' ')
}
