import { HardDrive } from 'lucide-react'
import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { plural } from '../../lib/format.ts'
import { EmptyState, Page } from '../../ui/index.ts'
import { FileTable } from './file-table.tsx'
import { formatBytes } from './files.ts'

export default function FilesPage(): ReactNode {
  const usage = useApiQuery('media.usage', { all: true }).data
  return (
    <Page title="Files" icon={HardDrive} description="What members have uploaded" wide>
      {usage && (
        <p className="muted">
          {formatBytes(usage.bytes)} in {plural(usage.files, 'file')}. Each member may keep{' '}
          {formatBytes(usage.quotaBytes)}.
        </p>
      )}
      <FileTable
        all
        empty={
          <EmptyState
            icon={HardDrive}
            title="No files yet"
            text="Attachments, avatars and other uploads appear here."
          />
        }
      />
    </Page>
  )
}
