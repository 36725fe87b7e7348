import { useState, type ReactNode } from 'react'

type Render = (onClose: () => void) => ReactNode

/** Gives the open dialog, to be rendered, and a function that opens one. */
export function useDialog(): [ReactNode, (render: Render) => void] {
  const [shown, setShown] = useState<{ render: Render }>()
  return [shown?.render(() => setShown(undefined)), render => setShown({ render })]
}
