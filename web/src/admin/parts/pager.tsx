import { ChevronLeft, ChevronRight } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { IconButton, Select } from '../../ui/index.ts'

const SIZES = [10, 20, 50, 100].map(size => ({ value: String(size), label: `${size} per page` }))

interface Paging {
  page: { limit: number; offset: number }
  turnTo: (page: Paging['page']) => void
}

/** Goes back to the first page when the filter changes. */
export function usePaging(filter?: unknown): Paging {
  const key = JSON.stringify(filter)
  const [state, setState] = useState({ limit: 20, offset: 0, key })
  if (state.key !== key) setState({ ...state, offset: 0, key })
  return {
    page: { limit: state.limit, offset: state.key === key ? state.offset : 0 },
    turnTo: page => setState({ ...page, key }),
  }
}

interface PagerProps extends Paging {
  /** Rows on this page. */
  shown: number
  total?: number
  /** For a list with no total. Default: whether this page is full. */
  hasMore?: boolean
}

export function Pager({ page, turnTo, shown, total, hasMore }: PagerProps): ReactNode {
  const { limit, offset } = page
  if (shown === 0 && offset === 0) return null
  const canGoOn = hasMore ?? (total === undefined ? shown === limit : offset + limit < total)
  const range = shown === 0 ? 'No more' : `${(offset + 1).toLocaleString()}–${(offset + shown).toLocaleString()}`
  return (
    <nav className="row pager" aria-label="Pages">
      <Select
        label="Page size"
        hideLabel
        options={SIZES}
        value={String(limit)}
        onChange={size => turnTo({ limit: Number(size), offset: 0 })}
      />
      <span className="muted small grow" aria-live="polite">
        {total === undefined || shown === 0 ? range : `${range} of ${total.toLocaleString()}`}
      </span>
      <IconButton
        label="Previous page"
        icon={ChevronLeft}
        disabled={offset === 0}
        onClick={() => turnTo({ limit, offset: Math.max(0, offset - limit) })}
      />
      <IconButton
        label="Next page"
        icon={ChevronRight}
        disabled={!canGoOn}
        onClick={() => turnTo({ limit, offset: offset + limit })}
      />
    </nav>
  )
}
