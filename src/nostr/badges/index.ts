export { badgeAddress, badgeAward, badgeDefinition, badgeRevocation, isAwardOf } from './events.ts'
export { parseBadgeAddress, readBadgeDefinition, type BadgeDesign } from './events.ts'
export { badgePairs, newestProfileBadges, profileBadges, withBadge, withBadgeOrder, withoutBadge } from './list.ts'
export type { BadgeList, BadgePair } from './list.ts'
