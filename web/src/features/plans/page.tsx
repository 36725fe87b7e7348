import { Ticket } from 'lucide-react'
import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { plural } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { EmptyState, Loaded, Page } from '../../ui/index.ts'
import { OfferList } from './offer-list.tsx'
import Standing from './standing.tsx'

export default function PlansPage(): ReactNode {
  const { me, community } = useSession()
  const query = useApiQuery('plans.offers', {})
  return (
    <Page title="Plans" icon={Ticket} description={`Paid straight into the wallet of ${community.name}`}>
      <Loaded query={query}>
        {offers =>
          offers.plans.length > 0 ? (
            <>
              <div className="grid">
                <OfferList offers={offers} />
              </div>
              {offers.plans.some(plan => plan.periodDays !== null) && (
                <p className="muted small">
                  Nothing is charged by itself. Paying again adds to the time that you have left
                  {offers.graceDays > 0 && `, and access lasts ${plural(offers.graceDays, 'day')} past a paid period`}.
                </p>
              )}
            </>
          ) : (
            <EmptyState icon={Ticket} title="Nothing is on sale" text={`${community.name} has no paid plans.`} />
          )
        }
      </Loaded>
      {me && <Standing />}
    </Page>
  )
}
