import { CircleAlert, CircleCheck, X } from 'lucide-react'
import type { ReactNode } from 'react'
import { messageOf } from '../lib/format.ts'
import { createStore, useStore } from '../lib/store.ts'
import { IconButton } from './button.tsx'

interface Toast {
  text: string
  tone: 'success' | 'danger'
}

const SHOWN_MS = { success: 3500, danger: 9000 }
const MOST_TOASTS = 3
const toasts = createStore<Toast[]>([])

function dismiss(shown: Toast): void {
  toasts.set(toasts.get().filter(other => other !== shown))
}

export function toast(text: string, tone: Toast['tone'] = 'success'): void {
  const shown = { text, tone }
  toasts.set([...toasts.get().filter(other => other.text !== text), shown].slice(-MOST_TOASTS))
  setTimeout(() => dismiss(shown), SHOWN_MS[tone])
}

export function toastError(error: unknown): void {
  toast(messageOf(error), 'danger')
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts" role="status" aria-live="polite">
      {useStore(toasts).map(shown => (
        <div key={shown.text} className={`toast row ${shown.tone}`}>
          {shown.tone === 'danger' ? <CircleAlert /> : <CircleCheck />}
          <span className="grow">{shown.text}</span>
          <IconButton size="sm" label="Dismiss" icon={X} onClick={() => dismiss(shown)} />
        </div>
      ))}
    </div>
  )
}
