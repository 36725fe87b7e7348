import type { ReactNode } from 'react'
import type { FeaturePage } from './feature.ts'

const useAlways = (): boolean => true

/** Around the link to a feature's page. */
export function IfListed({
  page: { useListed = useAlways },
  children,
}: {
  page: FeaturePage
  children: ReactNode
}): ReactNode {
  return useListed() && children
}
