import { Cable } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { formatTime } from '../../lib/format.ts'
import { RELAY_URL } from '../../lib/place.ts'
import { Badge, Button, Card, ErrorNotice, Form, Page, TextField } from '../../ui/index.ts'
import { titleOf } from '../parts/words.ts'
import { InfoCard } from './info-card.tsx'
import { relayUrlOf } from './info.ts'
import { useProbe, type Frame } from './probe.ts'
import { TestsCard } from './tests-card.tsx'

const TONES = { disconnected: undefined, connecting: 'warning', connected: 'success', failed: 'danger' } as const

export function RelayPage(): ReactNode {
  const { state, frames, connect, disconnect, clear } = useProbe()
  const [text, setText] = useState(RELAY_URL)
  const [target, setTarget] = useState({ url: RELAY_URL, attempt: 0 })
  const [fault, setFault] = useState<string>()
  const isBusy = state.status === 'connecting' || state.status === 'connected'
  function submit(): void {
    if (isBusy) return disconnect()
    const url = relayUrlOf(text)
    setFault(url ? undefined : 'Give the address of a relay, such as wss://relay.example.com.')
    if (!url) return
    setTarget({ url, attempt: target.attempt + 1 })
    connect(url)
  }
  const status = (
    <span role="status">
      <Badge tone={TONES[state.status]}>{titleOf(state.status)}</Badge>
    </span>
  )
  return (
    <Page title="Relay" icon={Cable} description="Look at this relay, or any other, from your browser">
      <Card title="Connection" actions={status}>
        <Form className="filters" onSubmit={submit}>
          <TextField
            className="main"
            label="Relay URL"
            spellCheck={false}
            disabled={isBusy}
            value={text}
            onChange={setText}
          />
          <Button type="submit" variant={isBusy ? 'secondary' : 'primary'}>
            {isBusy ? 'Disconnect' : 'Connect'}
          </Button>
        </Form>
        <ErrorNotice error={fault ?? (state.status === 'failed' && state.error)} />
      </Card>
      {state.status === 'connected' && <TestsCard client={state.client} />}
      <InfoCard {...target} />
      <Card
        title="Frames"
        description="Newest first"
        actions={
          frames.length > 0 && (
            <Button size="sm" onClick={clear}>
              Clear
            </Button>
          )
        }
      >
        {frames.length > 0 ? (
          <FrameLog frames={frames} />
        ) : (
          <p className="muted small">Connect to see what passes over the socket.</p>
        )}
      </Card>
    </Page>
  )
}

function FrameLog({ frames }: { frames: Frame[] }): ReactNode {
  return (
    <ol className="frames" aria-label="Frames" tabIndex={0}>
      {frames.map(({ id, time, way, text }) => (
        <li key={id}>
          <span className="muted">{formatTime(time)}</span>
          <span className={way}>{way}</span>
          <span>{text}</span>
        </li>
      ))}
    </ol>
  )
}
