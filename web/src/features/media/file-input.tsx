import type { ComponentProps, ReactNode } from 'react'

/** Unseen: a button opens it through its ref. */
export function FileInput({
  onFiles,
  ...rest
}: ComponentProps<'input'> & { onFiles: (files: File[]) => void }): ReactNode {
  return (
    <input
      {...rest}
      type="file"
      hidden
      onChange={({ target }) => {
        onFiles([...(target.files ?? [])])
        // So that the same file can be chosen again.
        target.value = ''
      }}
    />
  )
}
