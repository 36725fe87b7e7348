import type { Feature } from '../feature.ts'

export const payments: Feature = { actions: [] }
