import { X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { parsePubkey } from '../../../../src/nostr/keys.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { shortKey } from '../../lib/format.ts'
import { Person } from '../../people/person.tsx'
import { Button, Checkbox, IconButton, Loaded } from '../../ui/index.ts'
import { KeyField } from '../parts/key-field.tsx'
import { Pager, usePaging } from '../parts/pager.tsx'

/** A channel's own members. Each change is made at once. */
export function Seats({ channelId: id }: { channelId: string }): ReactNode {
  const paging = usePaging()
  const seats = useApiQuery('channels.members', { id, ...paging.page })
  const add = useApiMutation('channels.add-member')
  const remove = useApiMutation('channels.remove-member')
  const [text, setText] = useState('')
  const newcomer = parsePubkey(text)
  return (
    <>
      <KeyField value={text} onChange={setText} />
      <Button
        disabled={!newcomer}
        busy={add.isPending}
        onClick={() => newcomer && add.mutate({ id, pubkey: newcomer }, { onSuccess: () => setText('') })}
      >
        Add to the channel
      </Button>
      <Loaded query={seats}>
        {list => (
          <>
            {list.length === 0 && <p className="muted small">Nobody has joined this channel yet.</p>}
            {list.map(({ pubkey, isAdmin }) => (
              <div key={pubkey} className="row">
                <Person pubkey={pubkey} />
                <Checkbox label="Admin" checked={isAdmin} onChange={isAdmin => add.mutate({ id, pubkey, isAdmin })} />
                <IconButton
                  size="sm"
                  label={`Remove ${shortKey(pubkey)}`}
                  icon={X}
                  onClick={() => remove.mutate({ id, pubkey })}
                />
              </div>
            ))}
            <Pager {...paging} shown={list.length} />
          </>
        )}
      </Loaded>
    </>
  )
}
