import type { Context } from '../../community/actions/define.ts'
import type { Community } from '../../community/state/model.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { filesOf, usageOf } from './files.ts'
import { isPublicPurpose, type Purpose } from './purposes.ts'

type Settings = Community['settings']

const CAPS = { image: 'max_image_bytes', video: 'max_video_bytes', audio: 'max_audio_bytes' } as const
const OTHER_CAP = 'max_doc_bytes'
/** The quota alone would allow a billion tiny ones. */
const MOST_FILES = 100_000

/** Before the bytes have told their type. */
export function requireWithinAnyCap(settings: Settings, size: number): void {
  const largest = Math.max(settings[OTHER_CAP], ...Object.values(CAPS).map(name => settings[name]))
  if (size > largest) throw new Refusal('too-large', `no file here may be over ${largest} bytes`)
}

export function requireAllowed(settings: Settings, purpose: Purpose, type: string, size: number): void {
  const [family] = type.split('/')
  const allowed = settings.allowed_mime_types.map(entry => entry.trim().toLowerCase())
  if (allowed.length > 0 && !allowed.some(entry => [type, `${family}/*`, '*/*'].includes(entry))) {
    throw new Refusal('unsupported-type', `the file is ${type}, and this community takes ${allowed.join(', ')}`)
  }
  if (isPublicPurpose(purpose) && family !== 'image') {
    throw new Refusal('unsupported-type', `a public file must be a picture, and this one is ${type}`)
  }
  const cap = Object.entries(CAPS).find(([name]) => name === family)?.[1] ?? OTHER_CAP
  if (size > settings[cap]) {
    throw new Refusal('too-large', `a file of type ${type} may have ${settings[cap]} bytes at most (${cap})`)
  }
}

/** Bytes that the uploader already keeps take no more room. */
export async function requireRoom(
  context: Context,
  files: readonly { sha256?: string; size: number }[],
): Promise<void> {
  const { actor, community } = context
  const quota = community.settings.media_quota_bytes
  if (quota === 0) throw new Refusal('restricted', 'uploads are turned off here')
  let added = 0
  for (const { sha256 = '', size } of files) {
    const kept = filesOf(context, actor.pubkey).select('size').where('sha256', '=', sha256)
    if (!(await kept.executeTakeFirst())) added += size
  }
  if (added === 0) return
  const { bytes, files: count } = await usageOf(context, actor.pubkey)
  if (count >= MOST_FILES) throw new Refusal('too-large', `a member may keep ${MOST_FILES} files; delete some of yours`)
  if (bytes + added > quota) {
    const state = `this needs ${added} bytes, and you have used ${bytes} of your quota of ${quota}`
    throw new Refusal('too-large', `${state}; delete some of your files`)
  }
}
