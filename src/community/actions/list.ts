import { auditActions } from '../audit/actions.ts'
import { layoutActions } from '../channels/list.ts'
import { peopleActions } from '../members/list.ts'
import { ruleActions } from '../rules/actions.ts'
import { showSelf } from '../security/actions.ts'
import { serverActions } from '../servers/actions.ts'
import { profileActions } from '../servers/profile.ts'
import { configActions } from '../settings/actions.ts'
import type { Action } from './define.ts'

export const COMMUNITY_ACTIONS: readonly Action[] = [
  showSelf,
  ...serverActions,
  ...profileActions,
  ...configActions,
  ...layoutActions,
  ...peopleActions,
  ...ruleActions,
  ...auditActions,
]
