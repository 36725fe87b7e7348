import { useMutation } from '@tanstack/react-query'
import { nsecEncode } from 'nostr-tools/nip19'
import { generateSecretKey } from 'nostr-tools/pure'
import { useState, type ReactNode } from 'react'
import { keepFirstName } from '../people/first-name.tsx'
import { signIn } from '../session/connection.ts'
import { keyLogin, saveKey } from '../session/vault.ts'
import { Button, Checkbox, ErrorNotice, Form } from '../ui/index.ts'
import { KeyBackup, NewPassphrase } from './key-parts.tsx'

// Outside the component, so that going back and forth does not swap the key that someone has already saved.
let madeKey: Uint8Array | undefined

export function NewKey({ name }: { name: string }): ReactNode {
  const secretKey = (madeKey ??= generateSecretKey())
  const [passphrase, setPassphrase] = useState('')
  const [isSaved, setSaved] = useState(false)
  const entering = useMutation({
    async mutationFn() {
      const login = keyLogin(secretKey)
      if (passphrase) await saveKey(secretKey, passphrase, name)
      keepFirstName(login.pubkey, name)
      await signIn(login)
    },
  })
  return (
    <Form onSubmit={entering.mutate}>
      <p className="muted">
        This key is your account. It was made in your browser, and nobody can reset it. Keep it in a password manager,
        and show it to no one.
      </p>
      <KeyBackup nsec={nsecEncode(secretKey)} />
      <NewPassphrase value={passphrase} onChange={setPassphrase} />
      <Checkbox label="I have saved my key" required checked={isSaved} onChange={setSaved} />
      <ErrorNotice error={entering.error} />
      <Button type="submit" variant="primary" size="lg" busy={entering.isPending}>
        Continue
      </Button>
    </Form>
  )
}
