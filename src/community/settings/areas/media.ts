import { z } from 'zod'
import { community, count, MIB, text } from '../setting.ts'

// prettier-ignore
export const MEDIA_SETTINGS = {
  max_image_bytes: community(count, 10 * MIB, 'Largest image, as told to clients.'),
  max_video_bytes: community(count, 100 * MIB, 'Largest video, as told to clients.'),
  max_doc_bytes: community(count, 25 * MIB, 'Largest document, as told to clients.'),
  max_audio_bytes: community(count, 25 * MIB, 'Largest audio file, as told to clients.'),
  allowed_mime_types: community(z.array(text(100)), [], 'File types, as told to clients. Empty allows all.'),
}
