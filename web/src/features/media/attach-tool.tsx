import { Paperclip } from 'lucide-react'
import { useRef, type ReactNode } from 'react'
import { useSession } from '../../session/session.ts'
import type { ComposerToolProps } from '../../slots/feature.ts'
import { IconButton } from '../../ui/index.ts'
import { FileInput } from './file-input.tsx'
import { useUpload } from './files.ts'
import { imetaOf } from './imeta.ts'

export default function AttachTool({ channelId, attach }: ComposerToolProps): ReactNode {
  const input = useRef<HTMLInputElement>(null)
  const upload = useUpload('message', channelId)
  if (!useSession().can('member')) return null

  async function attachEach(files: File[]): Promise<void> {
    for (const file of files) {
      // A refusal has had its toast, and the other files may still go.
      const uploaded = await upload.mutateAsync(file).catch(() => undefined)
      if (uploaded) attach({ label: file.name, text: uploaded.url, tags: [imetaOf(uploaded)] })
    }
  }

  return (
    <>
      <IconButton
        size="sm"
        label="Attach a file"
        icon={Paperclip}
        busy={upload.isPending}
        onClick={() => input.current?.click()}
      />
      <FileInput ref={input} multiple onFiles={files => void attachEach(files)} />
    </>
  )
}
