import { Upload } from 'lucide-react'
import { useEffect, useRef, type ReactNode } from 'react'
import { useSession } from '../../session/session.ts'
import type { ImagePickerProps } from '../../slots/feature.ts'
import { Button } from '../../ui/index.ts'
import { FileInput } from './file-input.tsx'
import { PICTURE_TYPES, useUpload } from './files.ts'

export default function ImagePicker({ purpose, onPick }: ImagePickerProps): ReactNode {
  const input = useRef<HTMLInputElement>(null)
  const upload = useUpload(purpose)
  // The form may change during the upload, and an old handler would put its old values back.
  const pick = useRef(onPick)
  useEffect(() => void (pick.current = onPick))
  if (!useSession().can('member')) return null
  return (
    <>
      <Button icon={Upload} busy={upload.isPending} onClick={() => input.current?.click()}>
        Upload
      </Button>
      <FileInput
        ref={input}
        accept={PICTURE_TYPES.join()}
        onFiles={([file]) => file && upload.mutate(file, { onSuccess: ({ url }) => pick.current(url) })}
      />
    </>
  )
}
