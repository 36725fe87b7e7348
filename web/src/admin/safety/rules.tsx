import { ListChecks, Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { InputOf, OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { PersonName } from '../../people/person.tsx'
import {
  Badge,
  Button,
  EmptyState,
  FormDialog,
  IconButton,
  Loaded,
  Notice,
  Page,
  Select,
  Table,
  TextField,
  type Column,
} from '../../ui/index.ts'
import { Confirm } from '../parts/confirm.tsx'
import { Pager, usePaging } from '../parts/pager.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { useDraft } from '../parts/use-draft.ts'
import { optionsOf, titleOf } from '../parts/words.ts'

type Rule = OutputOf<'rules.list'>[number]
type Fields = Pick<InputOf<'rules.add'>, 'effect' | 'type'> & { value: string; reason: string }

const TYPES = { pubkey: 'Public key', event: 'Event id', kind: 'Kind', ip: 'IP address or range' }

const WARNINGS: Record<string, string> = {
  'allow pubkey': 'Once any key is allowed, keys that are not on the list can no longer write.',
  'allow kind': 'Once any kind is allowed, kinds that are not on the list are refused.',
  'deny pubkey': 'This is a ban: it also ends the membership.',
}

export function RulesPage(): ReactNode {
  const paging = usePaging()
  const list = useApiQuery('rules.list', paging.page, { keepPrevious: true })
  const [dialog, show] = useDialog()
  const confirmRemoval = ({ id, effect, value }: Rule): void =>
    show(onClose => (
      <Confirm
        action="rules.remove"
        input={{ id }}
        title="Remove this rule?"
        description={`${titleOf(effect)} ${value}`}
        submitLabel="Remove"
        success="Rule removed"
        onClose={onClose}
      />
    ))
  const columns: Column<Rule>[] = [
    {
      header: 'Effect',
      cell: ({ effect, active }) =>
        active ? (
          <Badge tone={effect === 'allow' ? 'success' : 'danger'}>{titleOf(effect)}</Badge>
        ) : (
          <Badge>{titleOf(effect)}, off</Badge>
        ),
    },
    {
      header: 'Applies to',
      cell: ({ type, value }) => (
        <span className="lines anywhere">
          <strong>{type === 'pubkey' ? <PersonName pubkey={value} /> : value}</strong>
          <span className="muted small">{TYPES[type as Fields['type']]}</span>
        </span>
      ),
    },
    { header: 'Reason', wideOnly: true, cell: ({ reason }) => <span className="muted anywhere">{reason}</span> },
    {
      header: 'Actions',
      hideHeader: true,
      align: 'end',
      cell: rule => (
        <IconButton
          size="sm"
          label={`Remove the rule on ${rule.value}`}
          icon={Trash2}
          onClick={() => confirmRemoval(rule)}
        />
      ),
    },
  ]
  const addButton = (
    <Button variant="primary" icon={Plus} onClick={() => show(onClose => <RuleDialog onClose={onClose} />)}>
      New rule
    </Button>
  )
  return (
    <Page title="Rules" icon={ListChecks} description="What the relay allows and denies" actions={addButton}>
      <Loaded query={list}>
        {rules => (
          <>
            {rules.length > 0 ? (
              <Table label="Rules" columns={columns} rows={rules} keyOf={rule => rule.id} />
            ) : (
              <EmptyState
                icon={ListChecks}
                title="No rules"
                text="A rule allows or denies a key, an event, a kind or an address. Bans are listed here too."
              />
            )}
            <Pager {...paging} shown={rules.length} />
          </>
        )}
      </Loaded>
      {dialog}
    </Page>
  )
}

function RuleDialog({ onClose }: { onClose: () => void }): ReactNode {
  const add = useApiMutation('rules.add', { quiet: true, success: 'Rule added' })
  const { values, bind } = useDraft<Fields>({ effect: 'deny', type: 'pubkey', value: '', reason: '' })
  const warning = WARNINGS[`${values.effect} ${values.type}`]
  return (
    <FormDialog
      title="New rule"
      submitLabel="Add rule"
      onSubmit={() => add.mutateAsync({ ...values, reason: values.reason || undefined })}
      onClose={onClose}
    >
      <div className="filters">
        <Select label="Effect" options={optionsOf({ deny: 'Deny', allow: 'Allow' })} {...bind('effect')} />
        <Select label="Type" options={optionsOf(TYPES)} {...bind('type')} />
      </div>
      <TextField label={TYPES[values.type]} required autoComplete="off" {...bind('value')} />
      <TextField label="Reason" hint="Optional." {...bind('reason')} />
      {warning && <Notice tone="warning">{warning}</Notice>}
    </FormDialog>
  )
}
