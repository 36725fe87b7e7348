import { Rss } from 'lucide-react'
import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'

const component = lazy(() => import('./page.tsx'))

export default {
  consolePages: [{ path: '/feeds', title: 'Feeds', icon: Rss, needs: 'admin', component }],
} satisfies WebFeature
