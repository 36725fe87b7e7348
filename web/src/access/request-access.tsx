import { useEffect, useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery, useRefresh } from '../data/api.ts'
import { formatRelative } from '../lib/format.ts'
import { useSession } from '../session/session.ts'
import { slot } from '../slots/installed.ts'
import { Boundary, Button, ErrorNotice, Form, Loaded, Notice, TextArea } from '../ui/index.ts'

type AccessRequest = OutputOf<'requests.mine'>['requests'][number]

/** With neither id, the community itself. */
interface Wish {
  categoryId?: string
  channelId?: string
}

const POLL_MS = 4000

export function latestRequest(
  requests: AccessRequest[] | undefined,
  { categoryId, channelId }: Wish,
): AccessRequest | undefined {
  const matches = requests?.filter(
    row => row.categoryId === (categoryId ?? null) && row.channelId === (channelId ?? null),
  )
  return matches?.find(row => row.status === 'pending') ?? matches?.toSorted((a, b) => b.createdAt - a.createdAt)[0]
}

export function RequestAccess(wish: Wish): ReactNode {
  const refresh = useRefresh()
  const query = useApiQuery('requests.mine', {}, { refetchInterval: POLL_MS })
  const asking = useApiMutation('requests.create', { quiet: true })
  const [message, setMessage] = useState('')
  const request = latestRequest(query.data?.requests, wish)
  const isApproved = request?.status === 'approved'
  useEffect(() => {
    if (isApproved) void refresh()
  }, [isApproved, refresh])

  if (request?.status === 'pending') {
    return (
      <Notice tone="warning">
        <strong>Your request is pending.</strong> You asked {formatRelative(request.createdAt)}. This page opens as soon
        as an admin approves.
      </Notice>
    )
  }
  return (
    <Loaded query={query}>
      {() => (
        <Form
          className="stack request"
          onSubmit={() => asking.mutate({ ...wish, message: message.trim() || undefined })}
        >
          {request?.status === 'rejected' && (
            <Notice tone="danger">
              <strong>Your request was declined.</strong> {request.reason}
            </Notice>
          )}
          <TextArea label="A word to the admins (optional)" maxLength={1000} value={message} onChange={setMessage} />
          <ErrorNotice error={asking.error} />
          <Button type="submit" variant="primary" size="lg" busy={asking.isPending}>
            Request access
          </Button>
        </Form>
      )}
    </Loaded>
  )
}

/** The ways in that features add, such as a paid plan. */
export function AccessOptions(wish: Wish): ReactNode {
  return (
    useSession().me &&
    slot('accessOptions').map((Option, index) => (
      <Boundary key={index} fallback={null}>
        <Option {...wish} />
      </Boundary>
    ))
  )
}
