import type { Channel, Layout } from '../state/model.ts'

export type Parent = Pick<Channel, 'categoryId' | 'parentChannelId'>

export const NO_PARENT: Parent = { categoryId: null, parentChannelId: null }

export function parentOf({ categoryId, parentChannelId }: Parent): string | null {
  return categoryId ?? parentChannelId
}

export function childrenOf(layout: Layout, id: string): Channel[] {
  return [...layout.channels.values()].filter(channel => parentOf(channel) === id)
}

/** The children that a parent's metadata names. Everyone may read that, so it leaves out hidden ones. */
export function listedChildrenOf(layout: Layout, id: string): Channel[] {
  return childrenOf(layout, id).filter(channel => !channel.hidden)
}

export function lastPosition(items: ReadonlyMap<string, { position: number }>): number {
  return ([...items.values()].at(-1)?.position ?? -1) + 1
}

/** A channel keeps the gate of the category that it leaves, so no move widens who can read. */
export function moved(layout: Layout, channel: Channel, parent: Parent): Channel {
  if (parentOf(parent) === parentOf(channel)) return channel
  const gateOf = ({ categoryId }: Parent): string[] => layout.categories.get(categoryId ?? '')?.roleIds ?? []
  const keyOf = (gate: string[]): string => gate.toSorted().join()
  const gates = new Map([...channel.keptGates, gateOf(channel)].map(gate => [keyOf(gate), gate]))
  gates.delete(keyOf([]))
  gates.delete(keyOf(gateOf(parent)))
  return { ...channel, ...parent, keptGates: [...gates.values()] }
}

/** NIP-29's `private`: not every reader of the community may read. */
export function isPrivate(layout: Layout, channel: Channel): boolean {
  const categoryGate = layout.categories.get(channel.categoryId ?? '')?.roleIds ?? []
  return channel.readPermission !== 'everyone' || channel.keptGates.length > 0 || categoryGate.length > 0
}

/** NIP-29's `restricted`: not every reader of the channel may write. */
export function isRestricted(channel: Channel): boolean {
  return channel.writePermission !== 'everyone' || channel.archived
}
