import { Download } from 'lucide-react'
import type { ReactNode } from 'react'
import { saveFile } from '../lib/links.ts'
import { SHORTEST_PASSPHRASE } from '../session/vault.ts'
import { Button, CopyField, TextField } from '../ui/index.ts'

export function KeyBackup({ nsec }: { nsec: string }): ReactNode {
  return (
    <div className="stack tight">
      <CopyField text={nsec} label="secret key" />
      <Button icon={Download} onClick={() => saveFile('nostr-secret-key.txt', `${nsec}\n`)}>
        Download as a file
      </Button>
    </div>
  )
}

export function NewPassphrase({
  required,
  ...field
}: {
  required?: boolean
  value: string
  onChange: (value: string) => void
}): ReactNode {
  return (
    <TextField
      label={required ? 'Passphrase' : 'Passphrase (optional)'}
      hint={
        required
          ? `At least ${SHORTEST_PASSPHRASE} characters.`
          : 'With one, this browser keeps the key, encrypted. Without, it forgets the key when the tab closes.'
      }
      type="password"
      autoComplete="new-password"
      minLength={SHORTEST_PASSPHRASE}
      required={required}
      {...field}
    />
  )
}
