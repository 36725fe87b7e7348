import { Award } from 'lucide-react'
import { useState, type CSSProperties, type ReactNode } from 'react'
import { Link } from 'wouter'
import { webUrl } from '../../lib/links.ts'
import { PersonName } from '../../people/person.tsx'
import './badges.css'

export function badgePath(address: string): string {
  return `/badges?${new URLSearchParams({ badge: address }).toString()}`
}

/** A badge's picture, or a plain medal where it has none that loads. */
export function Medal({ image, size }: { image: string; size: number }): ReactNode {
  const [broken, setBroken] = useState<string>()
  const url = webUrl(image)
  const style = { '--size': `${size}px` } as CSSProperties
  return url && url !== broken ? (
    <img className="medal" style={style} src={url} alt="" loading="lazy" onError={() => setBroken(url)} />
  ) : (
    <span className="medal blank" style={style}>
      <Award />
    </span>
  )
}

interface Shelved {
  address: string
  name: string
  image: string
  issuer: string
}

/** Anyone can name a badge anything, so its issuer is always shown. */
export function Shelf({ badges }: { badges: Shelved[] }): ReactNode {
  return (
    <ul className="medal-shelf">
      {badges.map(({ address, name, image, issuer }) => (
        <li key={address}>
          <Link href={badgePath(address)} className="medal-tile">
            <Medal image={image} size={80} />
            <strong className="truncate" dir="auto">
              {name}
            </strong>
            <span className="muted truncate">
              from <PersonName pubkey={issuer} />
            </span>
          </Link>
        </li>
      ))}
    </ul>
  )
}
