import { useState } from 'react'

interface Draft<Values> {
  values: Values
  /** The fields that differ from the saved ones. Sending these alone spares what others changed meanwhile. */
  changes: Partial<Values>
  set: <Name extends keyof Values>(name: Name) => (value: Values[Name]) => void
  /** The props of a field. */
  bind: <Name extends keyof Values>(name: Name) => { value: Values[Name]; onChange: (value: Values[Name]) => void }
  reset: () => void
}

/** A form's edits, laid over the saved values. */
export function useDraft<Values extends object>(saved: Values): Draft<Values> {
  const [edits, setEdits] = useState<Partial<Values>>({})
  const values = { ...saved, ...edits }
  const differs = ([name, value]: [string, unknown]): boolean =>
    JSON.stringify(value) !== JSON.stringify(saved[name as keyof Values])
  const set: Draft<Values>['set'] = name => value => setEdits(before => ({ ...before, [name]: value }))
  return {
    values,
    changes: Object.fromEntries(Object.entries(edits).filter(differs)) as Partial<Values>,
    set,
    bind: name => ({ value: values[name], onChange: set(name) }),
    reset: () => setEdits({}),
  }
}

/** For a field that `null` clears. */
export function orNull(field: { value: string | null | undefined; onChange: (value: string | null) => void }): {
  value: string
  onChange: (value: string) => void
} {
  return { value: field.value ?? '', onChange: value => field.onChange(value || null) }
}
