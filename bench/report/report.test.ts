import { describe, expect, it } from 'vitest'
import { drawChart } from './chart.ts'
import { cost, rate } from './figures.ts'
import { formatTable } from './table.ts'

const ours = { name: 'Ours', figures: [rate('Rate', 2000), cost('Wait', 8), cost('Memory', 90.25)] }
const theirs = { name: 'A<B', figures: [rate('Rate', 1000), cost('Wait', 2), cost('Memory', undefined)] }

describe('the report', () => {
  it('gives ratios above 1 for the better side, and none for a missing figure', () => {
    expect(formatTable([ours], theirs).split('\n')).toEqual([
      '| Figure |   A<B |  Ours | Ratio |',
      '| ------ | ----: | ----: | ----: |',
      '| Rate   | 1,000 | 2,000 |  2.00 |',
      '| Wait   |     2 |     8 |  0.25 |',
      '| Memory |     - |  90.3 |     - |',
    ])
  })

  it('draws a quarter twice as long as a double, and keeps names as text', () => {
    const svg = drawChart(ours, theirs)
    const widths = [...svg.matchAll(/width="(\d+)" height="18"/g)].map(match => Number(match[1]))
    expect(widths).toHaveLength(2)
    expect(Number(widths[1]) / Number(widths[0])).toBeCloseTo(2, 1)
    expect(svg).toContain('A&#60;B')
  })
})
