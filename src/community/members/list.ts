import type { Action } from '../actions/define.ts'
import { assetActions } from '../assets/actions.ts'
import { botActions } from '../bots/actions.ts'
import { inviteActions } from '../invites/actions.ts'
import { reportActions } from '../reports/actions.ts'
import { requestActions } from '../requests/actions.ts'
import { roleActions } from '../roles/actions.ts'
import { showStats } from '../stats/actions.ts'
import { whitelistActions } from '../whitelist/actions.ts'
import { memberActions } from './actions.ts'
import { exportMembers } from './files/export.ts'
import { importMembers } from './files/import.ts'
import { sanctionActions } from './sanctions.ts'
import { selfServiceActions } from './self-service.ts'

export const peopleActions: readonly Action[] = [
  ...memberActions,
  importMembers,
  exportMembers,
  ...sanctionActions,
  ...selfServiceActions,
  ...roleActions,
  ...inviteActions,
  ...requestActions,
  ...reportActions,
  ...assetActions,
  ...botActions,
  showStats,
  ...whitelistActions,
]
