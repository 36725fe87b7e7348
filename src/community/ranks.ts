export const RANKS = ['member', 'mod', 'admin', 'owner'] as const

export type Rank = (typeof RANKS)[number]

/** A stranger has no rank. */
export function levelOf(rank: Rank | undefined): number {
  return rank === undefined ? -1 : RANKS.indexOf(rank)
}

export function isAtLeast(rank: Rank | undefined, needed: Rank): boolean {
  return levelOf(rank) >= levelOf(needed)
}
