import { Bot } from 'lucide-react'
import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'

const component = lazy(() => import('./page.tsx'))

export default {
  consolePages: [{ path: '/identities', title: 'Identities', icon: Bot, needs: 'admin', component }],
} satisfies WebFeature
