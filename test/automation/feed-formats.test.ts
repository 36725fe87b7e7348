import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseFeedDate } from '../../src/features/feeds/dates.ts'
import { readFeed } from '../../src/features/feeds/parse.ts'
import { Refusal } from '../../src/nostr/refusal.ts'

const NOON = Date.UTC(2024, 2, 5, 12) / 1000
const read = (body: string | Buffer, type: string | null = null) =>
  readFeed(Buffer.from(body), type, 'https://a.example/f')
const rss = (items: string) => `<rss version="2.0"><channel><title>T</title>${items}</channel></rss>`
const titled = (title: string) => rss(`<item><title>${title}</title></item>`)
const declared = (encoding: string, xml: string) => `<?xml version="1.0" encoding="${encoding}"?>${xml}`

const FORMATS = {
  'RSS 2.0':
    rss(`<item><guid>g</guid><title>Tea &amp; cake</title><link>/1</link><pubDate>Tue, 05 Mar 2024 12:00:00 GMT</pubDate>
    <description><![CDATA[<p>One&nbsp;<b>cup</b></p><script>x()</script><p>1 &lt; 2</p>]]></description></item>`),
  'RSS 1.0': `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"><channel><title>T</title></channel><item rdf:about="g"><title>Tea &amp;amp; cake</title>
    <link>/1</link><description>One cup&lt;br&gt;1 &lt; 2</description><dc:date>2024-03-05T12:00Z</dc:date></item></rdf:RDF>`,
  Atom: `<feed xmlns="http://www.w3.org/2005/Atom"><title>T</title><entry><id>g</id><title type="html">Tea &amp;amp; cake</title>
    <link rel="edit" href="/e"/><link href="/1"/><updated>2024-03-05T13:00:00+01:00</updated>
    <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><p>One cup</p><p>1 &lt; 2</p></div></content></entry></feed>`,
  'JSON Feed': JSON.stringify({
    version: 'https://jsonfeed.org/version/1.1',
    title: 'T',
    description: 'not <rss version="2.0">',
    items: [
      {
        id: 'g',
        title: 'Tea & cake',
        url: '/1',
        content_text: 'One cup\n1 < 2',
        date_published: '2024-03-05T12:00:00Z',
      },
    ],
  }),
}

test.each(Object.entries(FORMATS))('reads %s', (_name, text) => {
  const item = {
    guid: 'g',
    title: 'Tea & cake',
    summary: 'One cup\n1 < 2',
    link: 'https://a.example/1',
    publishedAt: NOON,
  }
  expect(read(text)).toEqual({ title: 'T', items: [item] })
})

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${titled('café')}`), null, 'café'],
  ['UTF-16', Buffer.from(`\ufeff${declared('UTF-16', titled('café'))}`, 'utf16le'), null, 'café'],
  [
    'Windows-1252 called Latin-1',
    Buffer.from(declared('ISO-8859-1', titled('\x93café\x94')), 'latin1'),
    null,
    '“café”',
  ],
  ['UTF-8 with a stray byte', Buffer.from(titled('\xc3\xa9t\xc3\xa9\xc3'), 'latin1'), null, 'été\ufffd'],
  ['UTF-8 called Latin-1', Buffer.from(titled('café')), 'text/xml; charset=iso-8859-1', 'café'],
  ['Latin-1 called UTF-8', Buffer.from(declared('UTF-8', titled('café')), 'latin1'), null, 'café'],
  [
    'Windows-1251 by the header',
    Buffer.from(titled('\xf7\xe0\xe9'), 'latin1'),
    'text/xml; charset="windows-1251"',
    'чай',
  ],
  ['Shift JIS', Buffer.from(declared('Shift_JIS', titled('\x92\x83')), 'latin1'), 'text/xml; charset=iso-8859-1', '茶'],
])('decodes %s', (_name, body, type, title) => {
  expect(read(body, type).items[0]?.title).toBe(title)
})

test.each([
  'Tue, 5 Mar 2024 07:00:00 EST',
  'Tuesday, 05-Mar-24 12:00 UT',
  '05 March 2024 13:00:00 CET',
  'Di, 05 Mär 2024 13:00:00 +0100',
  'mar., 5 mars 2024 17:30:00 GMT+05:30',
  '5 de marzo de 2024 12:00',
  'March 5th, 2024 12:00 PM',
  '2024-03-05 12:00:00',
  '2024/3/5 04:00:00.123-08',
  String(NOON),
])('reads the date %s', text => expect(parseFeedDate(text)).toBe(NOON))

test.each(['01/02/2024', 'yesterday', '2024-02-31', '5 Mar 2024 12:00 XYZ', '', undefined])(
  '%s gives no date',
  text => {
    expect(parseFeedDate(text)).toBeUndefined()
  },
)

test('reads back any date that JavaScript writes', () => {
  const property = fc.property(fc.nat(4_000_000_000), seconds => {
    const date = new Date(seconds * 1000)
    expect([date.toISOString(), date.toUTCString(), date.toString()].map(parseFeedDate)).toEqual(Array(3).fill(seconds))
  })
  fc.assert(property, { seed: 3 })
})

test('orders by date, keeps an item with no id or a bad date, and drops a link that is not for the web', () => {
  const dated = (day: number) => `<item><title>${day}</title><pubDate>2024-03-0${day}</pubDate></item>`
  expect(read(rss([2, 3, 1].map(dated).join(''))).items.map(item => item.title)).toEqual(['1', '2', '3'])
  const odd = '<item><title>Vec&lt;T&gt;</title><link>javascript:x()</link><pubDate>soon</pubDate></item>'
  expect(read(rss(odd)).items).toEqual([{ guid: 'Vec<T> soon', title: 'Vec<T>', summary: '' }])
})

test('a damaged feed is read or refused, and never crashes', () => {
  const damage = [
    fc.constantFrom(...Object.values(FORMATS)),
    fc.nat(500),
    fc.nat(30),
    fc.string({ unit: 'binary' }),
  ] as const
  const property = fc.property(...damage, (text, at, length, noise) => {
    try {
      for (const { guid } of read(text.slice(0, at) + noise + text.slice(at + length)).items) encodeURIComponent(guid)
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal)
    }
  })
  fc.assert(property, { seed: 4, numRuns: 300 })
})
