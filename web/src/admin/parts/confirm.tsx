import { useState, type ReactNode } from 'react'
import type { ActionName, InputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation } from '../../data/api.ts'
import { FormDialog, TextField } from '../../ui/index.ts'

interface ConfirmProps<Name extends ActionName> {
  action: Name
  input: InputOf<Name>
  title: string
  description: ReactNode
  submitLabel: string
  success: string
  /** Says who will see the reason. With `false` none is asked for. */
  reasonHint?: string | false
  danger?: boolean
  onClose: () => void
  children?: ReactNode
}

/** Asks before it runs an action. */
export function Confirm<Name extends ActionName>({
  action,
  input,
  success,
  reasonHint = 'Optional. It goes in the audit log.',
  danger = true,
  children,
  ...dialog
}: ConfirmProps<Name>): ReactNode {
  const mutation = useApiMutation(action, { quiet: true, success })
  const [reason, setReason] = useState('')
  return (
    <FormDialog
      {...dialog}
      danger={danger}
      onSubmit={() => mutation.mutateAsync(reason ? { ...input, reason } : input)}
    >
      {children}
      {reasonHint && <TextField label="Reason" hint={reasonHint} value={reason} onChange={setReason} />}
    </FormDialog>
  )
}
