import { useQuery } from '@tanstack/react-query'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { decodeText } from '../../../../src/nostr/text.ts'
import { useApiMutation } from '../../data/api.ts'
import { requireNoSecretKey } from '../../data/secrets.ts'
import { useDebounced } from '../../lib/debounce.ts'
import { messageOf, plural } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Field, FormDialog, Notice, TextArea, TextField, toast, toastError } from '../../ui/index.ts'
import { requirePubkey } from '../parts/key-field.tsx'
import { endOf, SpanSelect } from '../parts/time.tsx'

type Imported = OutputOf<'members.import'>

export function AddDialog({ onClose }: { onClose: () => void }): ReactNode {
  const add = useApiMutation('members.add', { quiet: true })
  const [key, setKey] = useState('')
  const [span, setSpan] = useState(0)
  async function submit(): Promise<void> {
    const { added } = await add.mutateAsync({ pubkey: requirePubkey(key), expiresAt: endOf(span) })
    toast(added ? 'Member added' : 'That key was a member already')
  }
  return (
    <FormDialog
      title="Add a member"
      description="For someone with no key yet, make an invite instead."
      submitLabel="Add"
      onSubmit={submit}
      onClose={onClose}
    >
      <TextField
        label="Public key"
        placeholder="npub1… or hex"
        required
        autoComplete="off"
        value={key}
        onChange={setKey}
      />
      <SpanSelect label="Member for" value={span} onChange={setSpan} />
    </FormDialog>
  )
}

export function ImportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const run = useApiMutation('members.import', { quiet: true })
  const [text, setText] = useState('')
  const read = (file: File | undefined): void =>
    void file?.arrayBuffer().then(bytes => setText(decodeText(new Uint8Array(bytes))), toastError)
  async function submit(): Promise<void> {
    const { added } = await run.mutateAsync({ text })
    toast(`${plural(added, 'member')} added`)
  }
  return (
    <FormDialog
      title="Import members"
      description="CSV with a pubkey column and optional roles, or a plain list of keys. Nobody is removed, and no rank changes."
      submitLabel="Import"
      onSubmit={submit}
      onClose={onClose}
    >
      <Field label="File">
        {wiring => (
          <input
            {...wiring}
            type="file"
            accept=".csv,.tsv,.txt,.json"
            onChange={event => read(event.target.files?.[0])}
          />
        )}
      </Field>
      <TextArea
        label="Or paste"
        rows={5}
        required
        spellCheck={false}
        placeholder={'pubkey,roles\nnpub1…,Dyers|North'}
        value={text}
        onChange={setText}
      />
      {!(run.isError && run.variables.text === text) && <Preview text={text} />}
    </FormDialog>
  )
}

/** What a dry run says of the text. */
function Preview(props: { text: string }): ReactNode {
  const { api } = useSession()
  const text = useDebounced(props.text)
  const { data, error } = useQuery({
    queryKey: ['import-preview', text],
    async queryFn() {
      requireNoSecretKey('members.import', text)
      return (await api.rehearse('members.import', { text })).result as Imported
    },
    enabled: text.trim() !== '',
    gcTime: 0,
  })
  if (error) return <Notice tone="warning">{messageOf(error)}</Notice>
  if (!data) return null
  return (
    <Notice>
      <p>
        This will add {plural(data.added, 'member')} and give {plural(data.rolesGranted, 'role')}.
        {data.alreadyMembers > 0 && ` Already here: ${data.alreadyMembers}.`}
      </p>
      {data.rolesCreated.length > 0 && <p>New roles: {data.rolesCreated.join(', ')}</p>}
      {data.notes.map(note => (
        <p key={note}>{messageOf(note)}</p>
      ))}
    </Notice>
  )
}
