import type { Feature } from '../feature.ts'

export const calendar: Feature = { actions: [] }
