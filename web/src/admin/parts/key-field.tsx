import { npubEncode } from 'nostr-tools/nip19'
import { useId, type ReactNode } from 'react'
import { parsePubkey } from '../../../../src/nostr/keys.ts'
import { useMembers } from '../../data/directory.ts'
import { PersonName } from '../../people/person.tsx'
import { TextField } from '../../ui/index.ts'

const MOST_SUGGESTIONS = 20

/** A key as hex or npub. Typing a name suggests members. */
export function KeyField({ value, onChange }: { value: string; onChange: (text: string) => void }): ReactNode {
  const id = useId()
  const pubkey = parsePubkey(value)
  const suggestions = useMembers()
    .filter(member => member.displayName?.toLowerCase().includes(value.toLowerCase()))
    .slice(0, MOST_SUGGESTIONS)
  return (
    <>
      <TextField
        label="Person"
        hint={pubkey ? <PersonName pubkey={pubkey} /> : 'Type a name and pick the member, or paste a public key.'}
        placeholder="Name or npub1…"
        autoComplete="off"
        list={id}
        {...{ value, onChange }}
      />
      <datalist id={id}>
        {suggestions.map(member => (
          <option key={member.pubkey} value={npubEncode(member.pubkey)} label={member.displayName ?? undefined} />
        ))}
      </datalist>
    </>
  )
}

/** Checked here, so that a secret key pasted by mistake is never sent. */
export function requirePubkey(text: string): string {
  const pubkey = parsePubkey(text)
  if (!pubkey) throw new Error('that is not a public key; give an npub or 64 hex digits')
  return pubkey
}
