import { Archive, Hash, Lock, Megaphone, MessagesSquare, type LucideIcon } from 'lucide-react'
import type { Channel } from '../data/layout.ts'

export function iconOf({ canRead, archived, type, writePermission }: Channel): LucideIcon {
  if (!canRead) return Lock
  if (archived) return Archive
  if (type === 'forum') return MessagesSquare
  return writePermission === 'mod' || writePermission === 'admin' ? Megaphone : Hash
}

export function labelOf({ emoji, name }: Channel): string {
  return emoji ? `${emoji} ${name}` : name
}
