import { useMutation } from '@tanstack/react-query'
import { useState, type ReactNode } from 'react'
import { parseSecretKey } from '../../../src/nostr/keys.ts'
import { signIn } from '../session/connection.ts'
import { forgetKey, keyLogin, saveKey, unlockKey, type SavedKey } from '../session/vault.ts'
import { Button, ErrorNotice, Form, FormDialog, TextField } from '../ui/index.ts'
import { NewPassphrase } from './key-parts.tsx'

export function PastedKey(): ReactNode {
  const [text, setText] = useState('')
  const [passphrase, setPassphrase] = useState('')
  const key = text.trim()
  const isEncrypted = key.startsWith('ncryptsec1')
  const entering = useMutation({
    async mutationFn() {
      if (key.startsWith('npub1')) throw new Error('that is a public key; the secret one starts with nsec1')
      const secretKey = isEncrypted ? await unlockKey(key, passphrase) : parseSecretKey(key)
      if (!secretKey)
        throw new Error('that is not a secret key; it should start with nsec1 or ncryptsec1, or be 64 hex digits')
      if (passphrase && !isEncrypted) await saveKey(secretKey, passphrase)
      await signIn(keyLogin(secretKey))
    },
  })
  return (
    <Form onSubmit={entering.mutate}>
      <TextField
        label="Secret key"
        hint="It stays in this browser. The server never sees it."
        type="password"
        placeholder="nsec1…"
        autoComplete="off"
        autoFocus
        required
        value={text}
        onChange={setText}
      />
      {isEncrypted ? (
        <TextField label="Passphrase" type="password" required value={passphrase} onChange={setPassphrase} />
      ) : (
        <NewPassphrase value={passphrase} onChange={setPassphrase} />
      )}
      <ErrorNotice error={entering.error} />
      <Button type="submit" variant="primary" size="lg" busy={entering.isPending}>
        Sign in
      </Button>
    </Form>
  )
}

export function Unlock({ saved, onForgotten }: { saved: SavedKey; onForgotten: () => void }): ReactNode {
  const [passphrase, setPassphrase] = useState('')
  const [isForgetting, setForgetting] = useState(false)
  const entering = useMutation({
    mutationFn: async () => signIn(keyLogin(await unlockKey(saved.ncryptsec, passphrase))),
  })
  async function forget(): Promise<void> {
    forgetKey(saved.pubkey)
    onForgotten()
  }
  return (
    <Form onSubmit={entering.mutate}>
      <TextField
        label="Passphrase"
        type="password"
        autoComplete="current-password"
        autoFocus
        required
        value={passphrase}
        onChange={setPassphrase}
      />
      <ErrorNotice error={entering.error} />
      <Button type="submit" variant="primary" size="lg" busy={entering.isPending}>
        Unlock
      </Button>
      <Button variant="ghost" onClick={() => setForgetting(true)}>
        Remove this key from the browser
      </Button>
      {isForgetting && (
        <FormDialog
          danger
          title="Remove this key?"
          description="If you have no other copy, the account is lost for good."
          submitLabel="Remove"
          onSubmit={forget}
          onClose={() => setForgetting(false)}
        />
      )}
    </Form>
  )
}
