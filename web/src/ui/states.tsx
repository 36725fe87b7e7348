import { CircleAlert, CircleCheck, CloudOff, Info, RotateCw, type LucideIcon } from 'lucide-react'
import { Component, Suspense, type ReactNode } from 'react'
import { messageOf } from '../lib/format.ts'
import type { Tone } from './badge.tsx'
import { Button } from './button.tsx'

interface EmptyStateProps {
  icon: LucideIcon
  title: string
  text?: ReactNode
  /** What to do next. */
  children?: ReactNode
}

export function EmptyState({ icon: Icon, title, text, children }: EmptyStateProps): ReactNode {
  return (
    <div className="state">
      <span className="arch">
        <Icon />
      </span>
      <h2>{title}</h2>
      {text && <p className="muted">{text}</p>}
      {children && <div className="state-actions stack">{children}</div>}
    </div>
  )
}

export function Loading(): ReactNode {
  return (
    <div className="skeleton" role="status" aria-label="Loading" aria-busy>
      <i />
      <i />
      <i />
      <i />
    </div>
  )
}

export function ErrorState({ error, onRetry }: { error: unknown; onRetry: () => unknown }): ReactNode {
  return (
    <EmptyState icon={CloudOff} title="That did not load" text={<span role="alert">{messageOf(error)}</span>}>
      <Button icon={RotateCw} onClick={() => void onRetry()}>
        Try again
      </Button>
    </EmptyState>
  )
}

const NOTICE_ICONS = { accent: Info, success: CircleCheck, warning: CircleAlert, danger: CircleAlert }

export function Notice({ tone = 'accent', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  const Icon = NOTICE_ICONS[tone]
  return (
    <div className={`notice tone-${tone}`} role={tone === 'danger' ? 'alert' : 'status'}>
      <Icon />
      <div className="grow">{children}</div>
    </div>
  )
}

/** Nothing while there is no error. */
export function ErrorNotice({ error }: { error: unknown }): ReactNode {
  return error ? <Notice tone="danger">{messageOf(error)}</Notice> : null
}

export interface Loadable<Data> {
  data: Data | undefined
  error: unknown
  refetch: () => unknown
}

/** Shows the loading and error states of a query, and then its data. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Loadable<Data>
  children: (data: Data) => ReactNode
}): ReactNode {
  if (query.data !== undefined) return children(query.data)
  return query.error ? <ErrorState error={query.error} onRetry={query.refetch} /> : <Loading />
}

interface BoundaryProps {
  /** Shown while loading and after a fault, in place of the usual states. */
  fallback?: ReactNode
  /** It stands for the whole window, where the states need a background of their own. */
  alone?: boolean
  children: ReactNode
}

/** Around lazy components: it waits for them, and keeps a fault in one from blanking the app. */
export class Boundary extends Component<BoundaryProps, { error?: unknown }> {
  override state: { error?: unknown } = {}

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error }
  }

  override render(): ReactNode {
    const { error } = this.state
    const state = error ? (
      <ErrorState error={error} onRetry={() => location.reload()} />
    ) : (
      <div className="page-body">
        <Loading />
      </div>
    )
    const { children, alone, fallback = alone ? <main className="alone">{state}</main> : state } = this.props
    return error ? fallback : <Suspense fallback={fallback}>{children}</Suspense>
  }
}
