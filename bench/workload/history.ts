import type { Event, EventTemplate } from 'nostr-tools'
import { createRandom, itemAt, times } from './random.ts'
import { signerNamed, type Signer } from './signer.ts'
import { createProse } from './text.ts'

export interface HistoryShape {
  seed: number
  eventCount: number
  /** Unix seconds of the newest event. */
  endsAt: number
  /** Spreads the same conversations over these channels. */
  channelIds?: readonly string[]
}

type Draft = Omit<EventTemplate, 'created_at'>

const EVENTS_PER_PERSON = 50
const SECONDS_BETWEEN_EVENTS = 20
export const TOPICS = times(200, rank => `topic${rank}`)
const RECENT_NOTES = 300

/**
 * A community's past, oldest first: a profile and a follow list for each person, then notes, replies,
 * reactions, reposts and articles. No two events share a time, so a limited query has one right answer.
 */
export function generateHistory({ seed, eventCount, endsAt, channelIds }: HistoryShape): Event[] {
  const random = createRandom(seed)
  const prose = createProse(random)
  const people = peopleOf(seed, eventCount)
  const events: Event[] = []
  const recentNotes: Event[] = []

  const someone = (): string => random.pickPopular(people).pubkey
  const topicTags = (most: number): string[][] =>
    distinct(1 + random.below(most), () => random.pickPopular(TOPICS)).map(topic => ['t', topic])
  const tagsAnswering = (target: Event): string[][] => [
    ['e', target.id, '', 'root'],
    ['p', target.pubkey],
    ...tagValues(target, 'h').map(id => ['h', id]),
  ]
  // It draws no random number, so that the history is otherwise the same with channels and without.
  const channelTags = (): string[][] =>
    channelIds ? [['h', itemAt(channelIds, events.length % channelIds.length)]] : []

  function profile(): Draft {
    const content = { name: prose(1, 2), about: prose(5, 25), picture: 'https://example.com/avatar.png' }
    return { kind: 0, tags: [], content: JSON.stringify(content) }
  }

  function followList(): Draft {
    return { kind: 3, tags: distinct(20 + random.below(131), someone).map(pubkey => ['p', pubkey]), content: '' }
  }

  function note(): Draft {
    const topics = random.chance(0.4) ? topicTags(3) : []
    const mentions = random.chance(0.15) ? [['p', someone()]] : []
    return { kind: 1, tags: [...topics, ...mentions, ...channelTags()], content: prose(3, 45) }
  }

  function article(): Draft {
    const tags = [['d', `article-${events.length}`], ['title', prose(3, 8)], ...topicTags(3), ...channelTags()]
    return { kind: 30023, tags, content: prose(200, 600) }
  }

  function activity(): Draft {
    const percentile = random.below(100)
    if (percentile < 40 || recentNotes.length === 0) return note()
    if (percentile === 99) return article()
    const tags = tagsAnswering(random.pickPopular(recentNotes))
    if (percentile < 65) return { kind: 1, tags, content: prose(2, 30) }
    if (percentile < 94) return { kind: 7, tags, content: random.pick(['+', '+', '🤙', '❤️']) }
    return { kind: 6, tags, content: '' }
  }

  for (let index = 0; index < eventCount; index++) {
    const isIntroduction = index < people.length * 2
    const author = isIntroduction ? itemAt(people, Math.floor(index / 2)) : random.pickPopular(people)
    const draft = isIntroduction ? (index % 2 === 0 ? profile() : followList()) : activity()
    const event = author.sign({ ...draft, created_at: endsAt - (eventCount - 1 - index) * SECONDS_BETWEEN_EVENTS })
    events.push(event)
    if (event.kind === 1 && tagValues(event, 'e').length === 0) {
      recentNotes.unshift(event)
      recentNotes.splice(RECENT_NOTES)
    }
  }
  return events
}

export function peopleOf(seed: number, eventCount: number): Signer[] {
  return times(Math.ceil(eventCount / EVENTS_PER_PERSON), index => signerNamed(`${seed} person ${index}`))
}

export function tagValues(event: Event, name: string): string[] {
  return event.tags.flatMap(([tagName, value]) => (tagName === name && value !== undefined ? [value] : []))
}

function distinct(draws: number, draw: () => string): string[] {
  return [...new Set(times(draws, draw))]
}
