import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { Card } from '../../ui/index.ts'
import { FileTable } from './file-table.tsx'
import { formatBytes } from './files.ts'

export default function OwnFiles(): ReactNode {
  const usage = useApiQuery('media.usage', {}).data
  return (
    <Card
      title="Your files"
      description={usage && `${formatBytes(usage.bytes)} of ${formatBytes(usage.quotaBytes)} used`}
    >
      {usage && usage.quotaBytes > 0 && (
        <div className="quota" aria-hidden>
          <div style={{ width: `${(100 * usage.bytes) / usage.quotaBytes}%` }} />
        </div>
      )}
      <FileTable empty={<p className="muted">Pictures and files that you upload are listed here.</p>} />
    </Card>
  )
}
