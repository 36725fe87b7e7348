import { FileDown, FileX } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import type { NostrEvent } from '../../../../src/nostr/types.ts'
import { useSession } from '../../session/session.ts'
import { formatBytes, ownFileUrl } from './files.ts'
import { attachmentsOf, type Attached } from './imeta.ts'

const TALLEST = 320
const WIDEST = 480

export default function Attachment({ text, event }: { text: string; event: NostrEvent }): ReactNode {
  const { community } = useSession()
  const stated = attachmentsOf(event).find(({ url }) => url === text)
  const url = ownFileUrl(text, community.url)
  if (!stated || !url) {
    return (
      <a href={text} target="_blank" rel="noreferrer nofollow">
        {text}
      </a>
    )
  }
  const file = { ...stated, url, thumbnailUrl: ownFileUrl(stated.thumbnailUrl, community.url) }
  return /^(image|video|audio)\//.test(file.type) ? <Shown file={file} /> : <FileLink file={file} />
}

function Shown({ file }: { file: Attached }): ReactNode {
  const { url, type, name, width, height, thumbnailUrl } = file
  // A thumbnail is still, and these types may move.
  const isStill = !/gif|webp/.test(type)
  const { problem, ...source } = useSource(isStill && thumbnailUrl ? thumbnailUrl : url)
  if (problem === 'unplayable') return <FileLink file={file} />
  if (problem === 'gone') {
    return (
      <span className="attachment file row muted">
        <FileX />
        <span className="truncate">{name ?? 'This file'} is not available</span>
      </span>
    )
  }
  const player = { ...source, className: 'attachment', controls: true, preload: 'metadata', 'aria-label': name }
  if (type.startsWith('video/')) return <video {...player} />
  if (type.startsWith('audio/')) return <audio {...player} />
  // With its size known, the picture does not move the conversation when it arrives.
  const scale = width && height && Math.min(1, WIDEST / width, TALLEST / height)
  const box = scale ? { width: Math.ceil(width * scale), height: Math.ceil(height * scale) } : {}
  return (
    <a className="attachment" href={url} target="_blank" rel="noreferrer">
      <img {...source} {...box} alt={name ?? 'Attached picture'} loading="lazy" />
    </a>
  )
}

function FileLink({ file: { url, name, size } }: { file: Attached }): ReactNode {
  return (
    <a className="attachment file row" href={url} target="_blank" rel="noreferrer">
      <FileDown />
      <span className="truncate grow">{name ?? 'Attached file'}</span>
      {size && <span className="muted small">{formatBytes(size)}</span>}
    </a>
  )
}

interface Source {
  src: string
  onError: () => void
  problem?: 'gone' | 'unplayable'
}

/** An element sends only the cookie, which may be another tab's. If that fails, this tab's token is tried. */
function useSource(url: string): Source {
  const session = useSession()
  const [copy, setCopy] = useState<string>()
  const [problem, setProblem] = useState<Source['problem']>()
  useEffect(() => (copy ? () => URL.revokeObjectURL(copy) : undefined), [copy])

  async function fetchCopy(): Promise<void> {
    const response = await session.fetch(url)
    if (response.ok) setCopy(URL.createObjectURL(await response.blob()))
    else setProblem('gone')
  }
  const onError = (): void => (copy ? setProblem('unplayable') : void fetchCopy().catch(() => setProblem('gone')))
  return { src: copy ?? url, onError, problem }
}
