import { QueryCache, QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { useEffect, useMemo, type ReactNode } from 'react'
import { ApiError } from '../../../src/nostr/api/error.ts'
import { useStore } from '../lib/store.ts'
import { Button } from '../ui/button.tsx'
import { ErrorState, Loading } from '../ui/states.tsx'
import { toastError } from '../ui/toast.tsx'
import { connect, type Connection } from './connection.ts'
import { currentLogin } from './login.ts'
import { meets, SessionContext } from './session.ts'

const STANDING_POLL_MS = 30_000
const STALE_MS = 10_000
const RETRIES = 2

const isPassing = (error: Error): boolean => !(error instanceof ApiError) || error.status === 0 || error.status >= 500

/** Many queries only fill a list of choices or refresh a page, and have no place of their own for an error. */
function showServerFault(error: Error): void {
  if (error instanceof ApiError && (error.status === 429 || error.status >= 500)) toastError(error)
}

export function SessionProvider({ children }: { children: ReactNode }): ReactNode {
  const login = useStore(currentLogin)
  const { connection, queries } = useMemo(
    () => ({
      connection: connect(login),
      queries: new QueryClient({
        queryCache: new QueryCache({ onError: showServerFault }),
        defaultOptions: {
          queries: {
            staleTime: STALE_MS,
            networkMode: 'always',
            retry: (count, error) => count < RETRIES && isPassing(error),
          },
          mutations: { networkMode: 'always' },
        },
      }),
    }),
    [login],
  )

  useEffect(() => {
    const { online, relay } = connection
    // A ban ends the socket, and anything may have changed while it was down.
    const unsubscribe = online.subscribe(
      () => void queries.invalidateQueries(online.get() ? {} : { queryKey: ['api', 'session'] }),
    )
    const drop = (): void => relay.disconnect()
    addEventListener('offline', drop)
    return () => {
      removeEventListener('offline', drop)
      unsubscribe()
      relay.close()
    }
  }, [connection, queries])

  return (
    <QueryClientProvider key={login?.token} client={queries}>
      <Standing connection={connection} isSignedIn={login !== undefined}>
        {children}
      </Standing>
    </QueryClientProvider>
  )
}

function Standing({
  connection,
  isSignedIn,
  children,
}: {
  connection: Connection
  isSignedIn: boolean
  children: ReactNode
}): ReactNode {
  const { api } = connection
  const { data, error, refetch } = useQuery({
    queryKey: ['api', 'session'],
    refetchInterval: STANDING_POLL_MS,
    async queryFn() {
      const [community, me] = await Promise.all([api.call('server.card'), isSignedIn ? api.call('auth.me') : undefined])
      return { community, me }
    },
  })
  const session = useMemo(() => data && { ...connection, ...data, can: meets.bind(null, data.me) }, [connection, data])

  const isBanned = data?.me?.banned
  useEffect(() => {
    if (!isBanned) return
    // Each reconnection would ask the signer for an AUTH that the relay refuses.
    connection.relay.close()
    return () => location.reload()
  }, [connection, isBanned])

  if (session) return <SessionContext value={session}>{children}</SessionContext>
  return (
    <main className="alone">
      <div className="page-body stack">
        {error ? <ErrorState error={error} onRetry={refetch} /> : <Loading />}
        {error && isSignedIn && (
          <Button variant="ghost" onClick={() => void connection.signOut()}>
            Sign out
          </Button>
        )}
      </div>
    </main>
  )
}
