import { parseFeed, type AnyFeed } from 'feedsmith'
import { Refusal } from '../../nostr/refusal.ts'
import { parseFeedDate } from './dates.ts'
import { decodeFeed } from './decode.ts'
import { textOfHtml, tidy } from './plain-text.ts'

export interface FeedItem {
  /** What tells it from the feed's other items. */
  guid: string
  title: string
  summary: string
  link?: string
  publishedAt?: number
}

export interface FeedContent {
  title: string
  /** Oldest first. */
  items: FeedItem[]
}

/** An item as its format gives it, with the texts already plain. */
type Entry = Partial<Record<'guid' | 'title' | 'summary' | 'link' | 'date', string>>

const LONGEST_TITLE = 200
const LONGEST_SUMMARY = 500
const LONGEST_LINK = 2000

/** Reads RSS 0.9 to 2.0, Atom or JSON Feed. Relative links are resolved against `url`. */
export function readFeed(body: Buffer, contentType: string | null, url: string): FeedContent {
  const parsed = parse(decodeFeed(body, contentType).trim())
  const { title } = parsed.feed
  const items = entriesOf(parsed).flatMap(entry => itemOf(entry, url) ?? [])
  // Feeds list the newest first, which is all that there is to go by where a date is missing.
  items.reverse()
  if (items.every(item => item.publishedAt !== undefined)) {
    items.sort((a, b) => (a.publishedAt ?? 0) - (b.publishedAt ?? 0))
  }
  return { title: oneLine(typeof title === 'object' ? atomText(title) : titleText(title)), items }
}

function parse(text: string): AnyFeed {
  const isJson = text.startsWith('{')
  let parsed: AnyFeed
  try {
    parsed = parseFeed(isJson ? JSON.parse(text) : text)
  } catch {
    const cause = /^<(!doctype )?html/i.test(text)
      ? 'it is a web page'
      : 'it is not RSS, Atom or JSON Feed, or is damaged'
    throw new Refusal('invalid', `the feed cannot be read: ${cause}`)
  }
  // The XML parser forgives a missing end, and half an item would then be posted for good.
  if (!isJson && !/<\/(\w+:)?(rss|feed|rdf)\s*>/i.test(text)) {
    throw new Refusal('invalid', 'the feed cannot be read: it breaks off before its end')
  }
  return parsed
}

function entriesOf({ format, feed }: AnyFeed): Entry[] {
  switch (format) {
    case 'rss':
      return (feed.items ?? []).map(item => ({
        guid: item.guid?.value,
        title: titleText(item.title),
        summary: textOfHtml(item.description ?? item.content?.encoded),
        link: item.link ?? permalinkOf(item.guid) ?? item.enclosures?.[0]?.url,
        date: item.pubDate ?? item.dc?.dates?.[0],
      }))
    case 'rdf':
      return (feed.items ?? []).map(item => ({
        guid: item.rdf?.about,
        title: titleText(item.title),
        summary: textOfHtml(item.description ?? item.content?.encoded),
        link: item.link,
        date: item.dc?.dates?.[0],
      }))
    case 'atom':
      return (feed.entries ?? []).map(entry => ({
        guid: entry.id,
        title: atomText(entry.title),
        summary: atomText(entry.summary ?? entry.content),
        link: entry.links?.find(({ rel = 'alternate' }) => rel === 'alternate')?.href,
        date: entry.published ?? entry.updated,
      }))
    case 'json':
      return (feed.items ?? []).map(item => ({
        guid: item.id,
        title: item.title,
        summary: item.summary ?? item.content_text ?? textOfHtml(item.content_html),
        link: item.url ?? item.external_url,
        date: item.date_published ?? item.date_modified,
      }))
  }
}

function itemOf(entry: Entry, base: string): FeedItem | undefined {
  const title = oneLine(entry.title)
  const summary = tidy(entry.summary, LONGEST_SUMMARY)
  const link = linkOf(entry.link, base)
  if (!title && !summary && !link) return undefined
  const guid = tidy(entry.guid ?? link ?? `${title} ${entry.date ?? summary}`, LONGEST_LINK)
  return { guid, title, summary, link, publishedAt: parseFeedDate(entry.date) }
}

function linkOf(text: string | undefined, base: string): string | undefined {
  if (!text || text.length > LONGEST_LINK || !URL.canParse(text, base)) return undefined
  const { href } = new URL(text, base)
  return /^https?:/.test(href) ? href : undefined
}

function permalinkOf(guid: { value?: string; isPermaLink?: boolean } | undefined): string | undefined {
  return guid?.isPermaLink !== false && /^https?:/.test(guid?.value ?? '') ? guid?.value : undefined
}

function atomText(text: { value?: string; type?: string } | undefined): string | undefined {
  return text?.type?.includes('html') ? textOfHtml(text.value) : text?.value
}

/** RSS does not say whether a title is HTML. A closing tag or an entity gives it away, and `Vec<T>` stays whole. */
function titleText(title = ''): string {
  return /<\/\w+>|&#?\w+;/.test(title) ? textOfHtml(title) : title
}

function oneLine(text: string | undefined): string {
  return tidy(text, LONGEST_TITLE).replaceAll('\n', ' ')
}
