import type { ReactNode } from 'react'
import { plural } from '../../lib/format.ts'
import { Badge, RoleBadge } from '../../ui/index.ts'
import { periodOf, type Plan } from './words.ts'
import './plans.css'

export function PlanCard({ plan, children }: { plan: Plan; children: ReactNode }): ReactNode {
  const { name, description, priceSats, grantsMembership, role, roleId, active } = plan
  return (
    <section className="card plan stack tight" aria-label={name}>
      <h2 className="prose">{name}</h2>
      <p>
        <span className="plan-price">{plural(priceSats, 'sat')}</span> <span className="muted">{periodOf(plan)}</span>
      </p>
      {description && <p className="muted small prose">{description}</p>}
      <div className="row wrap">
        {grantsMembership && <Badge tone="accent">Membership</Badge>}
        {role && <RoleBadge role={role} />}
        {roleId && !role && <Badge tone="danger">Its role was deleted</Badge>}
        {!active && <Badge tone="warning">Not on sale</Badge>}
      </div>
      <div className="plan-actions stack tight">{children}</div>
    </section>
  )
}
