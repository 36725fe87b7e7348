import { Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { formatDate } from '../../lib/format.ts'
import { PersonName } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Badge, Button, FormDialog, IconButton, Loaded, Table, type Column } from '../../ui/index.ts'
import { formatBytes, here } from './files.ts'

type Listed = OutputOf<'media.list'>['files'][number]

const PAGE = 25
const AUDIENCES = { public: 'Anyone', community: 'The community', channel: 'One channel' }

const nameOf = ({ name, sha256 }: Listed): string => name ?? `File ${sha256.slice(0, 8)}`

/** The session's own files, or with `all` everyone's. */
export function FileTable({ all, empty }: { all?: boolean; empty: ReactNode }): ReactNode {
  const [limit, setLimit] = useState(PAGE)
  const list = useApiQuery('media.list', { all, limit: limit + 1 }, { keepPrevious: true })
  const [doomed, setDoomed] = useState<Listed>()
  const uploader: Column<Listed> = { header: 'From', cell: ({ pubkey }) => <PersonName pubkey={pubkey} /> }
  const columns: Column<Listed>[] = [
    { header: 'File', cell: file => <FileName file={file} /> },
    ...(all ? [uploader] : []),
    {
      header: 'Seen by',
      wideOnly: true,
      cell: ({ audience }) => <Badge tone={audience === 'public' ? 'warning' : undefined}>{AUDIENCES[audience]}</Badge>,
    },
    { header: 'Uploaded', wideOnly: true, cell: ({ uploaded }) => formatDate(uploaded) },
    {
      header: 'Size',
      align: 'end',
      wideOnly: all,
      cell: ({ size }) => <span className="file-size">{formatBytes(size)}</span>,
    },
    {
      header: 'Actions',
      hideHeader: true,
      align: 'end',
      cell: file => (
        <IconButton size="sm" label={`Delete ${nameOf(file)}`} icon={Trash2} onClick={() => setDoomed(file)} />
      ),
    },
  ]
  return (
    <>
      <Loaded query={list}>
        {({ files }) =>
          files.length === 0 ? (
            empty
          ) : (
            <>
              <Table
                label="Uploaded files"
                columns={columns}
                rows={files.slice(0, limit)}
                keyOf={file => files.indexOf(file)}
              />
              {files.length > limit && <Button onClick={() => setLimit(limit + PAGE)}>Show more</Button>}
            </>
          )
        }
      </Loaded>
      {doomed && <DeleteDialog file={doomed} onClose={() => setDoomed(undefined)} />}
    </>
  )
}

function FileName({ file }: { file: Listed }): ReactNode {
  return file.url ? (
    <a className="file-name truncate" href={here(file.url)} target="_blank" rel="noreferrer">
      {nameOf(file)}
    </a>
  ) : (
    <span className="file-name truncate muted">{nameOf(file)}</span>
  )
}

function DeleteDialog({ file, onClose }: { file: Listed; onClose: () => void }): ReactNode {
  const { sha256, pubkey } = file
  const isOwn = useSession().me?.pubkey === pubkey
  const deleteOwn = useApiMutation('media.delete', { quiet: true, success: 'File deleted' })
  const remove = useApiMutation('media.remove', { quiet: true, success: 'File deleted' })
  return (
    <FormDialog
      title={`Delete ${nameOf(file)}?`}
      description="Messages and profiles that show it will lose it. This cannot be undone."
      submitLabel="Delete"
      danger
      onSubmit={() => (isOwn ? deleteOwn.mutateAsync({ sha256 }) : remove.mutateAsync({ sha256, pubkey }))}
      onClose={onClose}
    />
  )
}
