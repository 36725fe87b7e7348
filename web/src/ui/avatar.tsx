import { useState, type CSSProperties, type ReactNode } from 'react'
import { classes } from '../lib/classes.ts'
import { webUrl } from '../lib/links.ts'

interface AvatarProps {
  name: string
  picture?: string | null
  /** Picks the colour. Default: the name. */
  seed?: string
  size?: number
  /** A community's shield, in place of a person's circle. */
  crest?: boolean
}

/** Decoration: the name belongs beside it. */
export function Avatar({ name, picture, seed = name, size = 36, crest }: AvatarProps): ReactNode {
  const [broken, setBroken] = useState<string>()
  const url = picture === broken ? undefined : webUrl(picture)
  const hue = [...seed].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0)
  return (
    <span
      aria-hidden
      className={classes('avatar', crest && 'crest')}
      style={{ '--size': `${size}px`, '--hue': hue } as CSSProperties}
      data-initial={url ? undefined : ([...name.trim()][0] ?? '?').toUpperCase()}
    >
      {url && <img src={url} alt="" loading="lazy" onError={() => setBroken(url)} />}
    </span>
  )
}
