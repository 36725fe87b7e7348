import { SearchX, Settings } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { Card, EmptyState, Form, Loaded, Page, Tabs, TextField } from '../../ui/index.ts'
import { SaveBar } from '../parts/save-bar.tsx'
import { useDraft } from '../parts/use-draft.ts'
import { titleOf } from '../parts/words.ts'
import { SettingRow, textOf, type Setting } from './setting-row.tsx'

export function SettingsPage(): ReactNode {
  const settings = useApiQuery('config.describe', {})
  return (
    <Page title="Settings" icon={Settings} description="Changes take effect as soon as they are saved">
      <Loaded query={settings}>{list => <SettingsForm settings={list} />}</Loaded>
    </Page>
  )
}

function SettingsForm({ settings }: { settings: Setting[] }): ReactNode {
  const areas = [...new Set(settings.map(({ area }) => area))]
  const [area, setArea] = useState(areas[0] ?? '')
  const [search, setSearch] = useState('')
  const saving = useApiMutation('config.set', { quiet: true, success: 'Settings saved' })
  // The server reads every setting from text, and its refusal names the one at fault.
  const { changes, bind, reset } = useDraft(
    Object.fromEntries(settings.map(({ name, value }) => [name, textOf(value)])),
  )
  const sought = search.trim().toLowerCase()
  const shown = settings.filter(setting =>
    sought
      ? `${setting.name} ${titleOf(setting.name)} ${setting.summary}`.toLowerCase().includes(sought)
      : setting.area === area,
  )
  const rows = (
    <Card>
      <div className="rows">
        {shown.map(setting => (
          <SettingRow key={setting.name} setting={setting} {...bind(setting.name)} />
        ))}
      </div>
    </Card>
  )
  return (
    <>
      <TextField
        type="search"
        label="Search settings"
        hideLabel
        placeholder="Search all settings"
        value={search}
        onChange={setSearch}
      />
      <Form noValidate onSubmit={() => saving.mutate(changes, { onSuccess: reset })}>
        {!sought && (
          <Tabs label="Areas" tabs={areas.map(value => ({ value, label: value }))} value={area} onChange={setArea}>
            {rows}
          </Tabs>
        )}
        {sought && (shown.length > 0 ? rows : <EmptyState icon={SearchX} title="No setting matches" />)}
        <SaveBar changes={changes} saving={saving} onDiscard={reset} />
      </Form>
    </>
  )
}
