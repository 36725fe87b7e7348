import type { Feature } from '../feature.ts'

export const identities: Feature = { actions: [] }
