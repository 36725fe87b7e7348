import type { CSSProperties, ReactNode } from 'react'
import { classes } from '../lib/classes.ts'

export type Tone = 'accent' | 'success' | 'warning' | 'danger'

export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={classes('badge', tone && `tone-${tone}`)}>{children}</span>
}

/** The style for a `.dot` or `.tinted` element. */
export function tint(color: string | null | undefined): CSSProperties | undefined {
  return color ? ({ '--tint': color } as CSSProperties) : undefined
}

export function RoleBadge({ role }: { role: { name: string; color: string | null } }): ReactNode {
  return (
    <Badge>
      <i className="dot" style={tint(role.color)} />
      <span className="truncate">{role.name}</span>
    </Badge>
  )
}
