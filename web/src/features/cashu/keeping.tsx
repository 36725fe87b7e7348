import { useState, type ReactNode } from 'react'
import { useApiMutation } from '../../data/api.ts'
import { Button, CopyField, Dialog, FormDialog, TextArea, toast } from '../../ui/index.ts'
import { formatSats } from './sats.ts'

interface Props {
  npub: string
  onClose: () => void
}

export function SeedDialog({ npub, onClose }: Props): ReactNode {
  const { data, mutate, isPending } = useApiMutation('wallet.export')
  return (
    <Dialog
      title="Seed words"
      description="With these and the mint's address, anyone can take this wallet's sats. The audit log records that you saw them."
      onClose={onClose}
    >
      {data ? (
        <CopyField text={data.mnemonic} label="the seed words" />
      ) : (
        <Button variant="danger" busy={isPending} onClick={() => mutate({ npub })}>
          Show the words
        </Button>
      )}
    </Dialog>
  )
}

export function RestoreDialog({ npub, isNew, onClose }: Props & { isNew?: boolean }): ReactNode {
  const restore = useApiMutation('wallet.restore', { quiet: true })
  const [words, setWords] = useState('')
  async function submit(): Promise<void> {
    const { balance } = await restore.mutateAsync({ npub, mnemonic: isNew ? words : undefined })
    toast(`Restored. The wallet holds ${formatSats(balance)}.`)
  }
  return (
    <FormDialog
      title="Restore from the seed"
      description="The mint is asked for all that it has signed for this seed. That can take a minute."
      submitLabel="Restore"
      onSubmit={submit}
      onClose={onClose}
    >
      {isNew && (
        <TextArea label="Seed words" required autoComplete="off" spellCheck={false} value={words} onChange={setWords} />
      )}
    </FormDialog>
  )
}
