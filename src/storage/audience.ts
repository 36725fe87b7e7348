/**
 * Who may read an event, fixed when it is stored. It is a list of demands joined by `&`; a demand is a list of labels
 * joined by `|`, of which a viewer must hold one. The empty audience is every reader of the community.
 * Storage and the relay only compare labels: the read rule alone knows what they mean.
 */
export type Audience = string

export const ALL_READERS: Audience = ''

/** What one viewer may see of one community. A scope never changes, so it can be cached by identity. */
export interface ReadScope {
  readonly communityId: number
  /** `'all'` is for export and the server's own look-ups. */
  readonly labels: ReadonlySet<string> | 'all'
  /** Whether the viewer is a reader of the community, which the empty audience asks. */
  readonly isReader: boolean
  readonly hiddenIds: ReadonlySet<string>
  readonly hidesExpired: boolean
}

export function anyOf(labels: readonly string[]): Audience {
  return labels.join('|')
}

export function allOf(audiences: readonly Audience[]): Audience {
  const demands = audiences.flatMap(audience => (audience === ALL_READERS ? [] : audience.split('&')))
  return [...new Set(demands)].sort().join('&')
}

/** The one label that an audience asks for, if it is that simple. */
export function soleLabelOf(audience: Audience): string | undefined {
  return audience === ALL_READERS || /[&|]/.test(audience) ? undefined : audience
}

export function isInAudience({ labels, isReader }: ReadScope, audience: Audience): boolean {
  if (audience === ALL_READERS) return isReader
  if (labels === 'all' || labels.has(audience)) return true
  return audience.split('&').every(demand => demand.split('|').some(label => labels.has(label)))
}

export function unrestrictedScope(communityId: number): ReadScope {
  return { communityId, labels: 'all', isReader: true, hiddenIds: new Set(), hidesExpired: false }
}
