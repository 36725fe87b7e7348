import { Refusal } from '../../nostr/refusal.ts'
import type { Endpoint } from '../feature.ts'

interface BuiltIn {
  identifier: string
  name: string
  description: string
  color: string
  /** An SVG path on a square of 100, drawn as a line. */
  emblem: string
}

export const BUILT_IN: readonly BuiltIn[] = [
  {
    identifier: 'founder',
    name: 'Founder',
    description: 'Was here from the start.',
    color: '#17604b',
    emblem: 'M36 66V49a14 14 0 0 1 28 0v17M31 66h38M44 66V51a6 6 0 0 1 12 0v15',
  },
  {
    identifier: 'contributor',
    name: 'Contributor',
    description: 'Made something that we all use.',
    color: '#27508c',
    emblem: 'M50 32l16 9v18l-16 9-16-9V41zM34 41l16 9 16-9M50 50v18',
  },
  {
    identifier: 'mentor',
    name: 'Mentor',
    description: 'Helped others find their way.',
    color: '#62408c',
    emblem: 'M50 41c-5-4-12-4-18-3v24c6-1 13-1 18 3 5-4 12-4 18-3V38c-6-1-13-1-18 3v24',
  },
  {
    identifier: 'supporter',
    name: 'Supporter',
    description: 'Keeps the lights on.',
    color: '#9c2f3c',
    emblem: 'M50 66L36 52a9.5 9.5 0 0 1 14-13 9.5 9.5 0 0 1 14 13z',
  },
  {
    identifier: 'speaker',
    name: 'Speaker',
    description: 'Gave a talk.',
    color: '#17626e',
    emblem: 'M34 36h32v23H50l-9 8v-8h-7zM42 44h16M42 51h10',
  },
  {
    identifier: 'champion',
    name: 'Champion',
    description: 'Came first.',
    color: '#8a4a16',
    emblem: 'M50 31l5.6 12 13 1.6-9.6 9 2.5 13L50 60l-11.5 6.6 2.5-13-9.6-9 13-1.6z',
  },
]

const BRASS = '#e9ba62'
const PETALS = 20

function drawingOf({ color, emblem }: BuiltIn): string {
  const petal = (_: unknown, index: number): string =>
    `<circle cx="50" cy="9" r="7.5" transform="rotate(${(360 / PETALS) * index} 50 50)"/>`
  return `<svg xmlns="http://www.w3.org/2000/svg" width="1024" height="1024" viewBox="0 0 100 100">
    <g fill="${BRASS}"><circle cx="50" cy="50" r="42"/>${Array.from({ length: PETALS }, petal).join('')}</g>
    <circle cx="50" cy="50" r="38" fill="${color}"/>
    <circle cx="50" cy="50" r="33" fill="none" stroke="${BRASS}" stroke-width="0.8"/>
    <path d="${emblem}" fill="none" stroke="#fbf9f4" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"/>
  </svg>`
}

const images = new Map<BuiltIn, Promise<Buffer>>()

/** As PNG, since many Nostr clients show no SVG. */
async function render(template: BuiltIn): Promise<Buffer> {
  const { default: sharp } = await import('sharp')
  return sharp(Buffer.from(drawingOf(template)))
    .png()
    .toBuffer()
}

export const imagePathOf = ({ identifier }: BuiltIn): string => `/api/v1/badges/images/${identifier}.png`

export const imageEndpoint: Endpoint = {
  route: 'GET /api/v1/badges/images/:file',
  summary: 'The picture of a built-in badge template',
  async handle({ params }) {
    const template = BUILT_IN.find(({ identifier }) => params.file === `${identifier}.png`)
    if (!template) throw new Refusal('not-found', 'there is no such badge picture')
    const image = images.get(template) ?? render(template)
    images.set(template, image)
    return new Response(new Uint8Array(await image), {
      headers: { 'content-type': 'image/png', 'cache-control': 'public, max-age=86400' },
    })
  },
}
