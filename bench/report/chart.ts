import { compare, type Column, type Comparison } from './figures.ts'

const WIDTH = 720
const ROW_HEIGHT = 26
const TOP = 48
const PLOT_LEFT = 230
const PLOT_WIDTH = 430

/** A bar for each ratio, out from parity on a logarithmic scale, so that twice and half look equally far. */
export function drawChart(subject: Column, reference: Column): string {
  const rows = compare(subject, reference)
  const doublings = rows.map(({ ratio }) => Math.log2(ratio))
  const lowest = Math.floor(Math.min(-1, ...doublings))
  const highest = Math.ceil(Math.max(1, ...doublings))
  const xOf = (ratio: number): number =>
    Math.round(PLOT_LEFT + ((Math.log2(ratio) - lowest) / (highest - lowest)) * PLOT_WIDTH)
  const bottom = TOP + rows.length * ROW_HEIGHT
  const title = escapeXml(`${subject.name} against ${reference.name}: times as fast`)

  function gridLine(ratio: number): string {
    const x = xOf(ratio)
    return (
      `<path d="M${x} ${TOP}V${bottom}" stroke="${ratio === 1 ? '#1f2328' : '#d8dee4'}"/>` +
      `<text x="${x}" y="${bottom + 18}" text-anchor="middle">${ratio < 1 ? `1/${1 / ratio}` : ratio}</text>`
    )
  }

  function bar({ label, ratio }: Comparison, index: number): string {
    const y = TOP + index * ROW_HEIGHT
    const [left, right] = [xOf(Math.min(ratio, 1)), xOf(Math.max(ratio, 1))]
    return (
      `<text x="16" y="${y + 17}">${escapeXml(label)}</text>` +
      `<rect x="${left}" y="${y + 4}" width="${right - left}" height="18" fill="${ratio < 1 ? '#bc4c00' : '#0969da'}"/>` +
      `<text x="${right + 6}" y="${y + 17}">${ratio.toFixed(2)}</text>`
    )
  }

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 32}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="16" y="28" font-size="16" font-weight="bold">${title}</text>`,
    ...Array.from({ length: highest - lowest + 1 }, (_, step) => gridLine(2 ** (lowest + step))),
    ...rows.map(bar),
    '</svg>\n',
  ].join('\n')
}

function escapeXml(text: string): string {
  return text.replace(/[<>&]/g, character => `&#${character.charCodeAt(0)};`)
}
