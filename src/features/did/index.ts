import type { Feature } from '../feature.ts'

export const did: Feature = { actions: [] }
