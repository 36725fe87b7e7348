import type { Feature } from '../feature.ts'

export const semantic: Feature = { actions: [] }
