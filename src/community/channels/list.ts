import type { Action } from '../actions/define.ts'

export const layoutActions: readonly Action[] = []
