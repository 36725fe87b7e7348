export const KIND = {
  deletion: 5,
  vanish: 62,
  giftWrap: 1059,
  report: 1984,
  groupDeleted: 9008,
  groupInvite: 9009,
  groupJoin: 9021,
  zapReceipt: 9735,
  adminCommand: 23456,
  adminAnswer: 23457,
  signerMessage: 24133,
  join: 28934,
  claim: 28935,
  leave: 28936,
  whitelist: 30001,
  groupMetadata: 39000,
} as const

/** DMs, gift wraps, admin commands and their answers, and NIP-60 wallet state. */
export const PRIVATE_KINDS: ReadonlySet<number> = new Set([
  4, 1059, 21059, 23456, 23457, 7374, 7375, 7376, 17375, 37375,
])

/** Replies, reposts, reactions, comments, zap receipts and RSVPs. */
export const RESPONSE_KINDS: ReadonlySet<number> = new Set([1, 6, 7, 9, 10, 12, 16, 1111, 9735, 31925])

export function isCalendarKind(kind: number): boolean {
  return kind >= 31922 && kind <= 31925
}

export function isGroupState(kind: number): boolean {
  return kind >= 39000 && kind <= 39005
}

export function isRelaySigned(kind: number): boolean {
  return isGroupState(kind) || kind === 13534 || kind === 33534 || kind === 8000 || kind === 8001 || kind === KIND.claim
}

/** These name no relay, so they need AUTH as their author and never run from an import. */
export function isCommand(kind: number): boolean {
  return (kind >= 9000 && kind <= 9022) || kind === KIND.join || kind === KIND.leave
}

/** What it takes to sign in, join, leave and vanish. No allow list shuts these out. */
export function isDoorKind(kind: number): boolean {
  return [KIND.signerMessage, KIND.join, KIND.leave, KIND.groupJoin, 9022, KIND.vanish].includes(kind)
}
