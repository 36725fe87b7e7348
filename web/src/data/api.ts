import {
  keepPreviousData,
  useMutation,
  useQuery,
  useQueryClient,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/react-query'
import { useCallback } from 'react'
import type { ActionName, ApiClient, InputOf, OutputOf } from '../../../src/nostr/api/client.ts'
import { useSession } from '../session/session.ts'
import { toast, toastError } from '../ui/toast.tsx'
import { requireNoSecretKey } from './secrets.ts'

type Call = <Name extends ActionName>(name: Name, input: InputOf<Name>) => Promise<OutputOf<Name>>

async function call<Name extends ActionName>(
  api: ApiClient,
  name: Name,
  input: InputOf<Name>,
): Promise<OutputOf<Name>> {
  requireNoSecretKey(name, input)
  // The client's own signature makes the input optional for some names, which a generic caller cannot satisfy.
  return (api as { call: Call }).call(name, input)
}

interface QueryOptions {
  enabled?: boolean
  refetchInterval?: number | false
  staleTime?: number
  /** Shows the last result while that of a new input loads. */
  keepPrevious?: boolean
}

export function useApiQuery<Name extends ActionName>(
  name: Name,
  input: InputOf<Name>,
  { keepPrevious, ...options }: QueryOptions = {},
): UseQueryResult<OutputOf<Name>> {
  const { api } = useSession()
  return useQuery<OutputOf<Name>>({
    queryKey: ['api', name, input],
    queryFn: () => call(api, name, input),
    ...(keepPrevious && { placeholderData: keepPreviousData }),
    ...options,
  })
}

/** Gives a function that loads every API query on screen again, and the session's standing. */
export function useRefresh(): () => Promise<void> {
  const queries = useQueryClient()
  return useCallback(() => queries.invalidateQueries({ queryKey: ['api'] }), [queries])
}

interface MutationOptions {
  /** A toast. */
  success?: string
  /** No toast for an error: the caller shows it, as `FormDialog` does. */
  quiet?: boolean
}

/** Runs an action and then refreshes. */
export function useApiMutation<Name extends ActionName>(
  name: Name,
  { success, quiet }: MutationOptions = {},
): UseMutationResult<OutputOf<Name>, Error, InputOf<Name>> {
  const { api } = useSession()
  const refresh = useRefresh()
  return useMutation<OutputOf<Name>, Error, InputOf<Name>>({
    mutationFn: (input: InputOf<Name>) => call(api, name, input),
    async onSuccess() {
      await refresh()
      if (success) toast(success)
    },
    onError: quiet ? undefined : toastError,
  })
}
