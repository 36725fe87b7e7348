import { HardDrive } from 'lucide-react'
import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'
import { attachmentsOf } from './imeta.ts'
import './media.css'

export default {
  composerTools: [lazy(() => import('./attach-tool.tsx'))],
  imagePickers: [lazy(() => import('./image-picker.tsx'))],
  messageParts: [
    { find: event => attachmentsOf(event).map(({ url }) => url), component: lazy(() => import('./attachment.tsx')) },
  ],
  settingsSections: [lazy(() => import('./own-files.tsx'))],
  consolePages: [
    { path: '/files', title: 'Files', icon: HardDrive, needs: 'mod', component: lazy(() => import('./page.tsx')) },
  ],
} satisfies WebFeature
