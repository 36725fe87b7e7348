import type { OutputOf } from './api/client.ts'

type Standing = 'canRead' | 'canWrite' | 'joined' | 'isChannelAdmin'
type Given = 'id' | 'name' | 'position' | 'createdAt' | 'parentChannelId' | 'pins'

/** A new channel where nothing else is asked for. The server and the web app's form both start from it. */
export const CHANNEL_DEFAULTS: Omit<OutputOf<'channels.create'>, Given | Standing> = {
  type: 'text',
  description: null,
  emoji: null,
  picture: null,
  banner: null,
  categoryId: null,
  readPermission: 'everyone',
  writePermission: 'everyone',
  readRoleIds: [],
  writeRoleIds: [],
  keptGates: [],
  archived: false,
  hidden: false,
  closed: false,
}
