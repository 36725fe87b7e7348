import type { Totals } from '../../features/backup/records.ts'
import { counted } from '../terminal.ts'

export function describeTotals({ communities, members, events, files }: Totals): string {
  const places = `${communities} ${communities === 1 ? 'community' : 'communities'}`
  return `${places}, ${counted(members, 'member')}, ${counted(events, 'event')} and ${counted(files, 'file')}`
}
