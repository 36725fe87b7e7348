import { Zap } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { messageOf } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Button, LinkButton } from '../../ui/index.ts'
import { Checkout } from './checkout.tsx'
import { PlanCard } from './plan-card.tsx'
import type { Offers, Plan } from './words.ts'

export function OfferList({ offers }: { offers: Offers }): ReactNode {
  const { me } = useSession()
  const terms = useApiQuery('payments.mine', {}, { enabled: me !== undefined }).data?.terms
  const [chosen, choose] = useState<Plan>()
  return (
    <>
      {offers.plans.map(plan => (
        <PlanCard key={plan.id} plan={plan}>
          {!me ? (
            <LinkButton href="/join">Sign in to pay</LinkButton>
          ) : plan.obstacle ? (
            <p className="muted small">{messageOf(plan.obstacle)}</p>
          ) : (
            <Button variant="primary" icon={Zap} onClick={() => choose(plan)}>
              {terms?.some(term => term.planId === plan.id) ? 'Renew' : 'Choose this plan'}
            </Button>
          )}
        </PlanCard>
      ))}
      {chosen && <Checkout plan={chosen} ways={offers} onClose={() => choose(undefined)} />}
    </>
  )
}
