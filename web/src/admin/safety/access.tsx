import { Check, KeyRound, X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useSearchParams } from 'wouter'
import { parsePubkey } from '../../../../src/nostr/keys.ts'
import { useApiQuery } from '../../data/api.ts'
import { messageOf } from '../../lib/format.ts'
import { Person } from '../../people/person.tsx'
import { Badge, Card, Loaded, Page } from '../../ui/index.ts'
import { ChannelSelect } from '../parts/channel-select.tsx'
import { KeyField } from '../parts/key-field.tsx'

export function AccessPage(): ReactNode {
  const [key, setKey] = useState(useSearchParams()[0].get('key') ?? '')
  const [channelId, setChannelId] = useState('')
  const pubkey = parsePubkey(key)
  return (
    <Page title="Access check" icon={KeyRound}>
      <Card
        title="Why can this person not see this channel?"
        description="The answer comes from the rules that the relay itself applies."
      >
        <KeyField value={key} onChange={setKey} />
        <ChannelSelect label="Channel" none="The community as a whole" value={channelId} onChange={setChannelId} />
      </Card>
      {pubkey && <Answer pubkey={pubkey} channelId={channelId || undefined} />}
    </Page>
  )
}

function Answer(question: { pubkey: string; channelId?: string }): ReactNode {
  const answer = useApiQuery('access.explain', question, { staleTime: 0 })
  return (
    <Loaded query={answer}>
      {({ read, write, reasons }) => (
        <Card>
          <div className="row wrap" role="status">
            <Person pubkey={question.pubkey} />
            <Verdict act="read" isAllowed={read} />
            <Verdict act="write" isAllowed={write} />
          </div>
          <ul className="rows">
            {reasons.map(reason => (
              <li key={reason} className="anywhere">
                {messageOf(reason)}
              </li>
            ))}
          </ul>
        </Card>
      )}
    </Loaded>
  )
}

function Verdict({ act, isAllowed }: { act: string; isAllowed: boolean }): ReactNode {
  return (
    <Badge tone={isAllowed ? 'success' : 'danger'}>
      {isAllowed ? <Check /> : <X />}
      {isAllowed ? `May ${act}` : `May not ${act}`}
    </Badge>
  )
}
