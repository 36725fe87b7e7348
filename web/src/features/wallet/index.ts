import { Wallet } from 'lucide-react'
import { lazy } from 'react'
import type { WebFeature } from '../../slots/feature.ts'

const INVOICE = /\b(?:lightning:)?ln(?:bc|tb)[0-9a-z]{100,7000}\b/gi
const INVOICES_PER_MESSAGE = 5

export default {
  pages: [
    { path: '/wallet', title: 'Wallet', icon: Wallet, needs: 'any', component: lazy(() => import('./page.tsx')) },
  ],
  messageParts: [
    {
      find: ({ content }) => content.match(INVOICE)?.slice(0, INVOICES_PER_MESSAGE) ?? [],
      component: lazy(() => import('./invoice-card.tsx')),
    },
  ],
} satisfies WebFeature
