import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { Card, ErrorNotice } from '../../ui/index.ts'
import { Shelf } from './medal.tsx'

export default function ProfileBadges({ pubkey }: { pubkey: string }): ReactNode {
  const { data, error } = useApiQuery('profile.badges', { pubkey }, { staleTime: 0 })
  const badges = (data?.accepted ?? []).map(badge => {
    return { address: badge.a_tag, name: badge.badge_name, image: badge.badge_image, issuer: badge.issuer_hex }
  })
  if (badges.length === 0 && !error) return null
  return (
    <Card title="Badges">
      <ErrorNotice error={error} />
      <Shelf badges={badges} />
    </Card>
  )
}
