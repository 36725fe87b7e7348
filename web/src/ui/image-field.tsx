import { Suspense, type ReactNode } from 'react'
import type { ImagePickerProps } from '../slots/feature.ts'
import { slot } from '../slots/installed.ts'
import { Field, type Labelled } from './fields.tsx'

interface ImageFieldProps extends Labelled {
  value: string
  onChange: (url: string) => void
  purpose?: ImagePickerProps['purpose']
  required?: boolean
  disabled?: boolean
}

/** The URL of a picture. Features add ways to get one, such as an upload. */
export function ImageField({
  value,
  onChange,
  purpose = 'channel',
  required,
  disabled,
  ...labelled
}: ImageFieldProps): ReactNode {
  return (
    <Field {...labelled}>
      {wiring => (
        <div className="row">
          <input
            {...wiring}
            {...{ value, required, disabled }}
            type="url"
            placeholder="https://"
            onChange={event => onChange(event.target.value)}
          />
          <Suspense>
            {!disabled &&
              slot('imagePickers').map((Picker, index) => <Picker key={index} purpose={purpose} onPick={onChange} />)}
          </Suspense>
        </div>
      )}
    </Field>
  )
}
