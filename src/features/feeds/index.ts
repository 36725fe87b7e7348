import type { Feature } from '../feature.ts'

export const feeds: Feature = { actions: [] }
