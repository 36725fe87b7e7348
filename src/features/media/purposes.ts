export const PURPOSES = ['message', 'avatar', 'channel', 'emoji', 'icon', 'badge'] as const

export type Purpose = (typeof PURPOSES)[number]

/** These are shown to people outside the community, so anyone may fetch them. */
export function isPublicPurpose(purpose: string): boolean {
  return purpose === 'icon' || purpose === 'badge'
}
