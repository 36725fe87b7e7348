import { Coins } from 'lucide-react'
import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'

const component = lazy(() => import('./page.tsx'))

export default {
  consolePages: [{ path: '/cashu', title: 'Cashu wallets', icon: Coins, needs: 'admin', component }],
} satisfies WebFeature
