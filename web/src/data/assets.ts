import type { OutputOf } from '../../../src/nostr/api/client.ts'
import { useSession } from '../session/session.ts'
import { useApiQuery } from './api.ts'

export type Asset = OutputOf<'emojis.list'>['emojis'][number]

export function useEmojis(): Asset[] {
  return useApiQuery('emojis.list', {}, { enabled: useSession().can('member') }).data?.emojis ?? []
}

export function useGifs(): Asset[] {
  return useApiQuery('gifs.list', {}, { enabled: useSession().can('member') }).data?.gifs ?? []
}
