import { Award } from 'lucide-react'
import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'

const component = lazy(() => import('./page.tsx'))

export default {
  pages: [{ path: '/badges', title: 'Badges', icon: Award, needs: 'any', component }],
  profileSections: [lazy(() => import('./profile-section.tsx'))],
  accessOptions: [lazy(() => import('./guest-notice.tsx'))],
} satisfies WebFeature
