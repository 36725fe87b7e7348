import { useState, type ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../../data/api.ts'
import { Checkbox, FormDialog, Select, TextArea, TextField } from '../../../ui/index.ts'
import { SatsField } from '../../wallet/fields.tsx'
import type { Plan } from '../words.ts'

/** With no plan, it makes one. */
export function PlanDialog({ plan, onClose }: { plan?: Plan; onClose: () => void }): ReactNode {
  const create = useApiMutation('plans.create', { quiet: true, success: 'Plan created' })
  const edit = useApiMutation('plans.edit', { quiet: true, success: 'Saved' })
  const roles = useApiQuery('roles.list', {}).data ?? []
  const [name, setName] = useState(plan?.name ?? '')
  const [description, setDescription] = useState(plan?.description ?? '')
  const [price, setPrice] = useState(String(plan?.priceSats ?? ''))
  const [days, setDays] = useState(plan ? String(plan.periodDays ?? '') : '30')
  const [grantsMembership, setGrantsMembership] = useState(plan?.grantsMembership ?? true)
  const [roleId, setRoleId] = useState(plan?.role?.id ?? '')
  const [active, setActive] = useState(plan?.active ?? true)
  const fields = {
    name,
    description,
    priceSats: Number(price),
    periodDays: days === '' ? null : Number(days),
    grantsMembership,
    roleId: roleId || null,
    active,
  }
  return (
    <FormDialog
      title={plan ? 'Edit the plan' : 'New plan'}
      description={plan && 'What has been paid for stays as it is.'}
      submitLabel={plan ? 'Save' : 'Create'}
      onSubmit={() => (plan ? edit.mutateAsync({ id: plan.id, ...fields }) : create.mutateAsync(fields))}
      onClose={onClose}
    >
      <TextField label="Name" required maxLength={100} value={name} onChange={setName} />
      <TextArea
        label="Description (optional)"
        rows={2}
        maxLength={1000}
        value={description}
        onChange={setDescription}
      />
      <SatsField label="Price in sats" value={price} onChange={setPrice} />
      <TextField
        label="Days that a payment lasts"
        hint="Leave it empty for a plan that is paid once, for good."
        type="number"
        min={1}
        max={3660}
        value={days}
        onChange={setDays}
      />
      <Select
        label="Role"
        hint="Give a category or a channel to this role, and only payers can read it."
        options={[{ value: '', label: 'None' }, ...roles.map(role => ({ value: role.id, label: role.name }))]}
        value={roleId}
        onChange={setRoleId}
      />
      <Checkbox
        label="Gives membership"
        hint="Otherwise only members can buy it."
        checked={grantsMembership}
        onChange={setGrantsMembership}
      />
      <Checkbox label="On sale" checked={active} onChange={setActive} />
    </FormDialog>
  )
}
