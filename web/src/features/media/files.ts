import { useMutation, type UseMutationResult } from '@tanstack/react-query'
import { errorOf } from '../../../../src/nostr/api/error.ts'
import { useRefresh } from '../../data/api.ts'
import { COMMUNITY_URL } from '../../lib/place.ts'
import { useSession } from '../../session/session.ts'
import type { ImagePickerProps } from '../../slots/feature.ts'
import { toastError } from '../../ui/index.ts'
import type { Attached } from './imeta.ts'

type Uploaded = Attached & { sha256: string }

/** The pictures that the server resizes and strips of their location. */
export const PICTURE_TYPES = ['image/jpeg', 'image/png', 'image/gif', 'image/webp', 'image/avif', 'image/tiff']

const UNITS = ['bytes', 'KB', 'MB', 'GB', 'TB']

export function useUpload(
  purpose: ImagePickerProps['purpose'],
  channelId?: string,
): UseMutationResult<Uploaded, Error, File> {
  const session = useSession()
  const refresh = useRefresh()
  const fields = { ...(channelId && { channelId }) }

  function send(file: File): Promise<Response> {
    if (channelId && !PICTURE_TYPES.includes(file.type)) {
      const query = new URLSearchParams({ ...fields, name: file.name })
      return session.fetch(`${COMMUNITY_URL}/upload?${query.toString()}`, { method: 'PUT', body: file })
    }
    const body = new FormData()
    for (const [name, value] of Object.entries({ ...fields, category: purpose, image: file })) body.set(name, value)
    return session.fetch(`${COMMUNITY_URL}/upload`, { method: 'POST', body })
  }

  return useMutation<Uploaded, Error, File>({
    async mutationFn(file: File) {
      const response = await send(file)
      if (!response.ok) throw await errorOf(response)
      const { url, thumbnailUrl, ...facts } = (await response.json()) as Uploaded
      return { ...facts, name: file.name, url: here(url), thumbnailUrl: thumbnailUrl && here(thumbnailUrl) }
    },
    onSuccess: () => void refresh(),
    onError: toastError,
  })
}

/** A community may have several URLs, and the session's cookie is for this page's alone. */
export function here(url: string): string {
  return `${COMMUNITY_URL}${url.slice(url.lastIndexOf('/'))}`
}

/** Nothing for the file of another host, which would learn who is reading. */
export function ownFileUrl(url: string | undefined, communityUrl: string): string | undefined {
  const base = url?.match(/^(.*)\/[0-9a-f]{64}(\.[\w.]+)?$/)?.[1]
  return url && (base === communityUrl || base === COMMUNITY_URL) ? here(url) : undefined
}

export function formatBytes(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10))
  return `${(bytes / 1024 ** power).toLocaleString(undefined, { maximumFractionDigits: 1 })} ${UNITS[power]}`
}
