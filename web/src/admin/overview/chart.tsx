import { useState, type KeyboardEvent, type ReactNode } from 'react'
import { plural } from '../../lib/format.ts'
import { Card } from '../../ui/index.ts'

const DAY_NAME = new Intl.DateTimeFormat(undefined, { day: 'numeric', month: 'short', timeZone: 'UTC' })
const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 }

interface Day {
  date: string
  value: number
}

const nameOf = (day: Day | undefined): string => (day ? DAY_NAME.format(new Date(day.date)) : '')

/** A round number at or above the peak, whose half is whole too. */
function ceilingOf(peak: number): number {
  const step = 2 * 10 ** Math.max(0, Math.floor(Math.log10(peak / 2)))
  return Math.max(1, Math.ceil(peak / step)) * step
}

/** A bar for each day. The pointer or the arrow keys pick one, and its figure is read out. */
export function DailyChart({ title, unit, days }: { title: string; unit: string; days: Day[] }): ReactNode {
  const [picked, setPicked] = useState<number>()
  const day = picked === undefined ? undefined : days[picked]
  const total = days.reduce((sum, { value }) => sum + value, 0)
  const peak = Math.max(...days.map(({ value }) => value))
  const ceiling = ceilingOf(peak)
  const summary = `${plural(total, unit)} in ${days.length} days`
  function step({ key }: KeyboardEvent): void {
    const by = KEY_STEPS[key]
    if (by) setPicked(Math.max(0, Math.min(days.length - 1, (picked ?? days.length) + by)))
  }
  return (
    <Card
      title={title}
      description={<span aria-live="polite">{day ? `${nameOf(day)}: ${plural(day.value, unit)}` : summary}</span>}
    >
      <div className="chart">
        <div className="chart-scale" aria-hidden>
          {[ceiling, ceiling / 2, 0].map(value => (
            <span key={value}>{value.toLocaleString()}</span>
          ))}
        </div>
        <svg
          role="img"
          aria-label={`${summary}, at most ${peak} in a day. The arrow keys read each day.`}
          tabIndex={0}
          onKeyDown={step}
          onBlur={() => setPicked(undefined)}
          onPointerLeave={() => setPicked(undefined)}
        >
          {['0', '50%', '100%'].map(y => (
            <line key={y} x2="100%" y1={y} y2={y} />
          ))}
          {days.map(({ date, value }, index) => {
            const across = (share: number): string => `${(100 * share) / days.length}%`
            const height = (100 * value) / ceiling
            return (
              <g key={date} onPointerEnter={() => setPicked(index)}>
                <rect
                  className={index === picked ? 'lane picked' : 'lane'}
                  x={across(index)}
                  width={across(1)}
                  height="100%"
                />
                <rect
                  className="bar"
                  x={across(index + 0.15)}
                  width={across(0.7)}
                  y={`${100 - height}%`}
                  height={`${height}%`}
                  rx={2}
                />
              </g>
            )
          })}
        </svg>
        <div className="chart-days" aria-hidden>
          {[0, days.length >> 1, -1].map(index => (
            <span key={index}>{nameOf(days.at(index))}</span>
          ))}
        </div>
      </div>
    </Card>
  )
}
