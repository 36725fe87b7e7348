import { Pencil, Plus, Ticket, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import { useApiMutation, useApiQuery } from '../../../data/api.ts'
import { Button, EmptyState, FormDialog, IconButton, Loaded, Notice, Page } from '../../../ui/index.ts'
import { PlanCard } from '../plan-card.tsx'
import type { Plan } from '../words.ts'
import { PlanDialog } from './plan-dialog.tsx'

export default function PlansConsole(): ReactNode {
  const plans = useApiQuery('plans.list', {})
  const till = useApiQuery('till.get', {}).data
  const [isAdding, setAdding] = useState(false)
  const addButton = (
    <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      New plan
    </Button>
  )
  return (
    <Page title="Plans" icon={Ticket} description="What people can pay for" actions={addButton}>
      {till && !till.lightning && !till.cashu?.mint && (
        <Notice tone="warning">
          Nothing is on sale until you <Link href="/admin/till">connect the community's wallet</Link>.
        </Notice>
      )}
      <Loaded query={plans}>
        {list =>
          list.length > 0 ? (
            <div className="grid">
              {list.map(plan => (
                <EditablePlan key={plan.id} plan={plan} />
              ))}
            </div>
          ) : (
            <EmptyState
              icon={Ticket}
              title="No plans yet"
              text="A plan sells membership, a role or both, once or per period."
            />
          )
        }
      </Loaded>
      {isAdding && <PlanDialog onClose={() => setAdding(false)} />}
    </Page>
  )
}

function EditablePlan({ plan }: { plan: Plan }): ReactNode {
  const remove = useApiMutation('plans.delete', { quiet: true, success: 'Plan deleted' })
  const [dialog, setDialog] = useState<'edit' | 'delete'>()
  const close = (): void => setDialog(undefined)
  return (
    <PlanCard plan={plan}>
      <div className="row">
        <Button className="grow" icon={Pencil} onClick={() => setDialog('edit')}>
          Edit
        </Button>
        <IconButton label={`Delete ${plan.name}`} icon={Trash2} onClick={() => setDialog('delete')} />
      </div>
      {dialog === 'edit' && <PlanDialog plan={plan} onClose={close} />}
      {dialog === 'delete' && (
        <FormDialog
          title={`Delete ${plan.name}?`}
          description="Those who have paid keep their time, but cannot renew it."
          submitLabel="Delete"
          danger
          onSubmit={() => remove.mutateAsync({ id: plan.id })}
          onClose={close}
        />
      )}
    </PlanCard>
  )
}
