import { useEffect, useState } from 'react'
import { tagValue } from '../../../src/nostr/tags.ts'
import type { Filter, NostrEvent } from '../../../src/nostr/types.ts'
import { KIND, momentOf } from '../chat/kinds.ts'
import { createSavedStore } from '../lib/storage.ts'
import { useStore } from '../lib/store.ts'
import { useSession, type Session } from '../session/session.ts'

export interface Unread {
  hasNew: boolean
  mentions: number
}

const FILTERS_PER_SUBSCRIPTION = 10
const MOST_MENTIONS = 100
const kinds = [KIND.message, KIND.thread, KIND.comment]

/** For each person and channel, the moment of the last message that they saw on this device. */
const readMarks = createSavedStore<Record<string, number>>('device', 'read', {})

const markName = ({ community, me }: Session, channelId: string): string =>
  `${community.pubkey.slice(0, 8)} ${me?.pubkey.slice(0, 8)} ${channelId}`

export function readMarkOf(session: Session, channelId: string): number | undefined {
  return readMarks.get()[markName(session, channelId)]
}

/** Follows the readable channels, and keeps the open one read while the tab is in view. */
export function useUnread(channelIds: string[], openId: string | undefined): (channelId: string) => Unread {
  const session = useSession()
  const { relay, me } = session
  const marks = useStore(readMarks)
  const [latest, setLatest] = useState(new Map<string, number>())
  const [mentions, setMentions] = useState(new Map<string, NostrEvent>())
  const ids = JSON.stringify(channelIds)
  const pubkey = me?.pubkey

  useEffect(() => {
    if (!pubkey) return
    function noteMessage(event: NostrEvent): void {
      const id = tagValue(event, 'h') ?? ''
      if (event.pubkey !== pubkey)
        setLatest(known => new Map(known).set(id, Math.max(momentOf(event), known.get(id) ?? 0)))
    }
    function noteMention(event: NostrEvent): void {
      noteMessage(event)
      if (event.pubkey !== pubkey) setMentions(known => new Map(known).set(event.id, event))
    }
    const stops = [relay.subscribe([{ kinds, '#p': [pubkey], limit: MOST_MENTIONS }], { onEvent: noteMention })]
    const filters = (JSON.parse(ids) as string[]).map((id): Filter => ({ kinds, '#h': [id], limit: 1 }))
    while (filters.length > 0)
      stops.push(relay.subscribe(filters.splice(0, FILTERS_PER_SUBSCRIPTION), { onEvent: noteMessage }))
    return () => stops.forEach(stop => stop())
  }, [relay, pubkey, ids])

  const openName = openId && markName(session, openId)
  const newest = latest.get(openId ?? '') ?? 0
  useEffect(() => {
    function mark(): void {
      if (!openName || document.hidden || newest <= (readMarks.get()[openName] ?? 0)) return
      readMarks.set({ ...readMarks.get(), [openName]: newest })
    }
    mark()
    document.addEventListener('visibilitychange', mark)
    return () => document.removeEventListener('visibilitychange', mark)
  }, [openName, newest])

  return channelId => {
    const mark = marks[markName(session, channelId)] ?? 0
    return {
      hasNew: (latest.get(channelId) ?? 0) > mark,
      mentions: [...mentions.values()].filter(event => tagValue(event, 'h') === channelId && momentOf(event) > mark)
        .length,
    }
  }
}
