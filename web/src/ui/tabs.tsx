import { Tabs as Primitive } from 'radix-ui'
import type { ReactNode } from 'react'
import type { Option } from './fields.tsx'

interface TabsProps<Value extends string> {
  label: string
  tabs: readonly Option<Value>[]
  value: Value
  onChange: (value: Value) => void
  /** The chosen tab's content. */
  children: ReactNode
}

export function Tabs<Value extends string>({ label, tabs, value, onChange, children }: TabsProps<Value>): ReactNode {
  return (
    <Primitive.Root className="stack" value={value} onValueChange={next => onChange(next as Value)}>
      <Primitive.List className="tab-list" aria-label={label}>
        {tabs.map(tab => (
          <Primitive.Trigger key={tab.value} className="tab" value={tab.value}>
            {tab.label}
          </Primitive.Trigger>
        ))}
      </Primitive.List>
      <Primitive.Content className="stack" value={value}>
        {children}
      </Primitive.Content>
    </Primitive.Root>
  )
}
