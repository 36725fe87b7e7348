import type { Feature } from '../feature.ts'

export const badges: Feature = { actions: [] }
