import { X } from 'lucide-react'
import { Dialog as Primitive } from 'radix-ui'
import { useState, type ReactNode } from 'react'
import { classes } from '../lib/classes.ts'
import { Button, IconButton } from './button.tsx'
import { Form } from './fields.tsx'
import { ErrorNotice } from './states.tsx'

interface DialogProps {
  title: string
  description?: ReactNode
  wide?: boolean
  onClose: () => void
  children?: ReactNode
}

/** Open for as long as it is rendered. */
export function Dialog({ title, description, wide, onClose, children }: DialogProps): ReactNode {
  const [opener] = useState(focusedControl)
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="scrim">
          <Primitive.Content
            className={classes('dialog stack', wide && 'wide')}
            {...(description ? {} : { 'aria-describedby': undefined })}
            onCloseAutoFocus={() => opener?.focus()}
          >
            <header className="stack tight">
              <Primitive.Title>{title}</Primitive.Title>
              {description && <Primitive.Description className="muted">{description}</Primitive.Description>}
            </header>
            {children}
            <IconButton className="dialog-close" size="sm" label="Close" icon={X} onClick={onClose} />
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  )
}

/** A menu's item is gone by the time the dialog closes, so its button stands in. */
function focusedControl(): HTMLElement | null {
  const menuButtonId = document.activeElement?.closest('[role=menu]')?.getAttribute('aria-labelledby')
  return menuButtonId ? document.getElementById(menuButtonId) : (document.activeElement as HTMLElement | null)
}

interface FormDialogProps extends DialogProps {
  submitLabel: string
  danger?: boolean
  /** The dialog closes when this resolves. If it rejects, the dialog shows why and keeps its input. */
  onSubmit: () => Promise<unknown>
}

/** With no children it is a confirmation. */
export function FormDialog({ submitLabel, danger, onSubmit, children, ...dialog }: FormDialogProps): ReactNode {
  const [state, setState] = useState<{ busy?: boolean; error?: unknown }>({})
  function submit(): void {
    setState({ busy: true })
    Promise.resolve()
      .then(onSubmit)
      .then(dialog.onClose, (error: unknown) => setState({ error }))
  }
  return (
    <Dialog {...dialog}>
      <Form onSubmit={submit}>
        {children}
        <ErrorNotice error={state.error} />
        <div className="row end">
          <Button variant="ghost" onClick={dialog.onClose}>
            Cancel
          </Button>
          <Button type="submit" variant={danger ? 'danger' : 'primary'} busy={state.busy}>
            {submitLabel}
          </Button>
        </div>
      </Form>
    </Dialog>
  )
}
