import type { Action } from '../actions/define.ts'
import { categoryActions } from '../categories/actions.ts'
import { messageActions } from '../messages/actions.ts'
import { deletionActions } from '../messages/deletion.ts'
import { pinActions } from '../messages/pins.ts'
import { channelActions } from './actions.ts'
import { explainAccess } from './explain.ts'
import { joinChannel } from './join.ts'
import { channelMemberActions } from './members.ts'
import { replaceMetadata } from './metadata.ts'

export const layoutActions: readonly Action[] = [
  ...categoryActions,
  ...channelActions,
  replaceMetadata,
  joinChannel,
  ...channelMemberActions,
  ...messageActions,
  ...pinActions,
  ...deletionActions,
  explainAccess,
]
