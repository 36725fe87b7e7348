import { Landmark, ReceiptText, Ticket } from 'lucide-react'
import { lazy } from 'react'
import { useApiQuery } from '../../data/api.ts'
import type { WebFeature } from '../../slots/feature.ts'

function useHasPlans(): boolean {
  return Boolean(useApiQuery('plans.offers', {}).data?.plans.length)
}

export default {
  pages: [
    {
      path: '/plans',
      title: 'Plans',
      icon: Ticket,
      needs: 'none',
      useListed: useHasPlans,
      component: lazy(() => import('./page.tsx')),
    },
  ],
  consolePages: [
    {
      path: '/plans',
      title: 'Plans',
      icon: Ticket,
      needs: 'owner',
      component: lazy(() => import('./console/plans.tsx')),
    },
    {
      path: '/payments',
      title: 'Payments',
      icon: ReceiptText,
      needs: 'admin',
      component: lazy(() => import('./console/payments.tsx')),
    },
    {
      path: '/till',
      title: 'Till',
      icon: Landmark,
      needs: 'owner',
      component: lazy(() => import('./console/till.tsx')),
    },
  ],
  accessOptions: [lazy(() => import('./access-option.tsx'))],
  settingsSections: [lazy(() => import('./standing.tsx'))],
  notices: [lazy(() => import('./due-notice.tsx'))],
} satisfies WebFeature
