import { useMutation } from '@tanstack/react-query'
import { Activity, Send } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { RelayClient } from '../../../../src/nostr/relay/client.ts'
import { RelayError } from '../../../../src/nostr/relay/error.ts'
import { unixNow } from '../../../../src/nostr/time.ts'
import { plural } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Button, Card, ErrorNotice, Form, Notice, TextField } from '../../ui/index.ts'

const NOTE_KIND = 1
const NOTE_SECONDS = 600

async function timed(verb: string, work: () => Promise<string>): Promise<string> {
  const start = performance.now()
  const outcome = await work().catch((error: unknown) => {
    if (!(error instanceof RelayError)) throw error
    throw new Error(`the ${verb} ${error.failure === 'refused' ? 'was refused' : 'failed'}: ${error.message}`)
  })
  return `${outcome} in ${Math.round(performance.now() - start)} ms.`
}

export function TestsCard({ client }: { client: RelayClient }): ReactNode {
  const { sign } = useSession()
  const [content, setContent] = useState('A test from the Guildhall console')
  const test = useMutation({ mutationFn: (run: () => Promise<string>) => run() })
  const query = (): Promise<string> =>
    timed('query', async () => {
      const events = await client.query([{ kinds: [0, NOTE_KIND], limit: 1 }])
      return `The socket works: a query gave ${plural(events.length, 'event')}`
    })
  async function post(): Promise<string> {
    const note = await sign({ kind: NOTE_KIND, content, tags: [['expiration', String(unixNow() + NOTE_SECONDS)]] })
    return timed('post', () => client.publish(note).then(() => 'The relay accepted the post'))
  }
  return (
    <Card
      title="Tests"
      description="If the relay asks who you are, your key answers."
      actions={
        <Button icon={Activity} disabled={test.isPending} onClick={() => test.mutate(query)}>
          Test the socket
        </Button>
      }
    >
      <Form className="stack tight" onSubmit={() => test.mutate(post)}>
        <div className="filters">
          <TextField className="main" label="Test post" required value={content} onChange={setContent} />
          <Button type="submit" icon={Send} disabled={test.isPending}>
            Post
          </Button>
        </div>
        <p className="muted small">
          A note signed with your key. It asks to expire in ten minutes, which not every relay honours.
        </p>
      </Form>
      {test.isPending && <Notice>Waiting for the relay…</Notice>}
      {test.data && <Notice tone="success">{test.data}</Notice>}
      <ErrorNotice error={test.error} />
    </Card>
  )
}
