import type { Action } from '../actions/define.ts'
import { memberActions } from './actions.ts'
import { sanctionActions } from './sanctions.ts'

export const peopleActions: readonly Action[] = [...memberActions, ...sanctionActions]
