import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { OfferList } from './offer-list.tsx'

/** The plans that would open this door for this key. */
export default function PaidAccess({ categoryId, channelId }: { categoryId?: string; channelId?: string }): ReactNode {
  const offers = useApiQuery('plans.offers', { categoryId, channelId }).data
  const plans = offers?.plans.filter(plan => !plan.obstacle) ?? []
  if (!offers || plans.length === 0) return null
  return (
    <>
      <p className="eyebrow">Or pay to come in now</p>
      <OfferList offers={{ ...offers, plans }} />
    </>
  )
}
