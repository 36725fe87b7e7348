import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'

export default {
  profileSections: [lazy(() => import('./document.tsx'))],
  settingsSections: [lazy(() => import('./name.tsx')), lazy(() => import('./services.tsx'))],
} satisfies WebFeature
