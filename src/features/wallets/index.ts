import type { Feature } from '../feature.ts'

export const wallets: Feature = { actions: [] }
