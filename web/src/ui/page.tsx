import type { LucideIcon } from 'lucide-react'
import { useEffect, type ReactNode } from 'react'
import { classes } from '../lib/classes.ts'
import { DrawerButton } from './frame.tsx'

interface PageHeaderProps {
  title: string
  icon?: LucideIcon
  /** One line; left out on a phone. */
  description?: string | null
  actions?: ReactNode
}

export function PageHeader({ title, icon: Icon, description, actions }: PageHeaderProps): ReactNode {
  useEffect(() => {
    const communityName = document.title
    document.title = `${title} · ${communityName}`
    return () => void (document.title = communityName)
  }, [title])
  return (
    <header className="page-header">
      <DrawerButton />
      {Icon && <Icon />}
      <h1 className="truncate">{title}</h1>
      {description && (
        <p className="muted small truncate" title={description}>
          {description}
        </p>
      )}
      <div className="page-actions row">{actions}</div>
    </header>
  )
}

export function Page({
  wide,
  children,
  ...header
}: PageHeaderProps & { wide?: boolean; children: ReactNode }): ReactNode {
  return (
    <>
      <PageHeader {...header} />
      <div className="page-scroll" role="region" aria-label={`${header.title} page`} tabIndex={0}>
        <div className={classes('page-body stack', wide && 'wide')}>{children}</div>
      </div>
    </>
  )
}

interface CardProps {
  title?: string
  description?: ReactNode
  actions?: ReactNode
  children?: ReactNode
}

export function Card({ title, description, actions, children }: CardProps): ReactNode {
  return (
    <section className="card stack">
      {title && (
        <header className="row wrap">
          <div className="grow">
            <h2>{title}</h2>
            {description && <p className="muted small">{description}</p>}
          </div>
          {actions}
        </header>
      )}
      {children}
    </section>
  )
}
