import { Refusal } from '../../nostr/refusal.ts'
import type { Purpose } from './purposes.ts'

export interface Picture {
  bytes: Buffer
  width: number
  height: number
}

/** The longest side, in pixels. */
const SIDES: Record<Purpose, number> = {
  message: 2048,
  channel: 1024,
  icon: 1024,
  badge: 1024,
  avatar: 512,
  emoji: 128,
}
const THUMBNAIL_SIDE = 480
const MOST_PIXELS = 64_000_000
const TIMEOUT_SECONDS = 30

const FORMATS = new Map<string, 'jpeg' | 'png' | 'gif' | 'webp'>([
  ['image/jpeg', 'jpeg'],
  ['image/png', 'png'],
  ['image/apng', 'png'],
  ['image/gif', 'gif'],
  ['image/webp', 'webp'],
  ['image/avif', 'webp'],
  ['image/tiff', 'webp'],
])

/** Upright, no larger than its purpose needs, and with no metadata. A large one also gets a still thumbnail. */
export async function preparePicture(
  { path, type }: { path: string; type: string },
  purpose: Purpose,
): Promise<{ picture: Picture; thumbnail?: Picture }> {
  const format = FORMATS.get(type)
  if (!format) {
    throw new Refusal('unsupported-type', `the file is ${type}; send a JPEG, PNG, GIF, WebP, AVIF or TIFF picture`)
  }
  const { default: sharp } = await import('sharp')
  // Its cache would keep the temporary files open.
  sharp.cache(false)
  const render = async (side: number, animated: boolean): Promise<Picture> => {
    const { data, info } = await sharp(path, {
      animated,
      autoOrient: true,
      limitInputPixels: MOST_PIXELS,
      failOn: 'error',
    })
      .resize(side, side, { fit: 'inside', withoutEnlargement: true })
      .timeout({ seconds: TIMEOUT_SECONDS })
      .toFormat(format)
      .toBuffer({ resolveWithObject: true })
      .catch(({ message }: Error) => {
        const cause = message.split('\n')[0]?.replaceAll(path, 'the file')
        throw new Refusal('invalid', `the picture cannot be read: ${cause}`)
      })
    return { bytes: data, width: info.width, height: info.pageHeight ?? info.height }
  }
  const picture = await render(SIDES[purpose], type === 'image/gif' || type === 'image/webp')
  const isLarge = purpose !== 'avatar' && Math.max(picture.width, picture.height) > THUMBNAIL_SIDE
  return { picture, thumbnail: isLarge ? await render(THUMBNAIL_SIDE, false) : undefined }
}
