import { z } from 'zod'
import { community, count, link, MIB, process, text } from '../setting.ts'

// prettier-ignore
export const MEDIA_SETTINGS = {
  max_image_bytes: community(count, 10 * MIB, 'Largest image that may be uploaded.'),
  max_video_bytes: community(count, 100 * MIB, 'Largest video that may be uploaded.'),
  max_doc_bytes: community(count, 25 * MIB, 'Largest upload that is no image, video or audio.'),
  max_audio_bytes: community(count, 25 * MIB, 'Largest audio file that may be uploaded.'),
  allowed_mime_types: community(z.array(text(100)).max(1000), [], 'Types that may be uploaded, such as `image/*` or `application/pdf`. Empty allows all.'),
  media_quota_bytes: community(z.int().min(0), 1024 * MIB, 'Most bytes of files that one member may keep. Zero turns uploads off.'),
  s3_url: process(link, '', 'An S3-compatible bucket for uploads, read at start. Empty keeps them in the data folder.'),
  s3_region: process(text(100).min(1), 'us-east-1', 'The region of that bucket, read at start.'),
}
