import type { Feature } from '../feature.ts'
import { mediaActions } from './actions.ts'
import { blobService, sweepBlobs } from './blobs.ts'
import { blossomEndpoints } from './blossom.ts'
import { uploadPicture } from './multipart.ts'

export const media: Feature = {
  actions: mediaActions,
  endpoints: [...blossomEndpoints, uploadPicture],
  jobs: [sweepBlobs],
  async start({ instance, site }) {
    await site.service(blobService).store()
    if (instance.storage.engine === 'postgres' && !instance.find().settings.s3_url) {
      instance.logger.warn("uploads are kept on this node's disk, where other nodes cannot read them; set s3_url")
    }
  },
}
