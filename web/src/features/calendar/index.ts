import { CalendarDays } from 'lucide-react'
import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'

const component = lazy(() => import('./page.tsx'))

export default {
  pages: [{ path: '/calendar', title: 'Calendar', icon: CalendarDays, needs: 'member', component }],
} satisfies WebFeature
