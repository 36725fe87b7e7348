import { Menu, type LucideIcon } from 'lucide-react'
import { Dialog } from 'radix-ui'
import { createContext, use, useEffect, useRef, useState, type ReactNode } from 'react'
import { Link, useLocation } from 'wouter'
import { classes } from '../lib/classes.ts'
import { useIsNarrow } from '../lib/media-query.ts'
import { Button, IconButton } from './button.tsx'

const OpenDrawer = createContext<(() => void) | undefined>(undefined)

interface FrameProps {
  /** Names the navigation. */
  label: string
  header: ReactNode
  /** `NavGroup`s. */
  nav: ReactNode
  footer?: ReactNode
  children: ReactNode
}

/** The whole window: a sidebar, which is a drawer on a phone, and a `Page`. */
export function Frame({ label, header, nav, footer, children }: FrameProps): ReactNode {
  const isNarrow = useIsNarrow()
  const [isOpen, setOpen] = useState(false)
  const [location] = useLocation()
  const main = useRef<HTMLElement>(null)
  useEffect(() => setOpen(false), [location])

  const sidebar = (
    <nav className="sidebar" aria-label={label}>
      {header}
      <div className="sidebar-scroll" onClick={event => (event.target as Element).closest('a') && setOpen(false)}>
        {nav}
      </div>
      {footer}
    </nav>
  )
  return (
    <div className="frame">
      <Button className="skip-link" onClick={() => main.current?.focus()}>
        Skip to content
      </Button>
      {isNarrow ? (
        <Dialog.Root open={isOpen} onOpenChange={setOpen}>
          <Dialog.Portal>
            <Dialog.Overlay className="scrim" />
            <Dialog.Content className="drawer" aria-describedby={undefined}>
              <Dialog.Title className="visually-hidden">{label}</Dialog.Title>
              {sidebar}
            </Dialog.Content>
          </Dialog.Portal>
        </Dialog.Root>
      ) : (
        sidebar
      )}
      <main ref={main} className="frame-main" tabIndex={-1}>
        <OpenDrawer value={isNarrow ? () => setOpen(true) : undefined}>{children}</OpenDrawer>
      </main>
    </div>
  )
}

export function DrawerButton(): ReactNode {
  const open = use(OpenDrawer)
  return open && <IconButton label="Open navigation" icon={Menu} onClick={open} />
}

export function NavGroup({ title, children }: { title?: string; children: ReactNode }): ReactNode {
  return (
    <div className="nav-group" role="group" aria-label={title}>
      {title && <div className="eyebrow truncate">{title}</div>}
      {children}
    </div>
  )
}

interface NavLinkProps {
  href: string
  icon: LucideIcon
  /** Not current on the paths below it. */
  exact?: boolean
  strong?: boolean
  /** A count or a mark, at the end. */
  trailing?: ReactNode
  children: ReactNode
}

export function NavLink({ href, icon: Icon, exact, strong, trailing, children }: NavLinkProps): ReactNode {
  const [location] = useLocation()
  const isCurrent = location === href || (!exact && location.startsWith(`${href}/`))
  const link = useRef<HTMLAnchorElement>(null)
  useEffect(() => {
    if (isCurrent) link.current?.scrollIntoView({ block: 'nearest' })
  }, [isCurrent])
  return (
    <Link
      ref={link}
      href={href}
      className={classes('nav-link', strong && 'strong')}
      aria-current={isCurrent ? 'page' : undefined}
    >
      <Icon />
      <span className="grow truncate">{children}</span>
      {trailing}
    </Link>
  )
}
