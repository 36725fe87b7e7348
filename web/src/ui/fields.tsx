import { useId, type ComponentProps, type ReactNode } from 'react'
import { classes } from '../lib/classes.ts'

export interface Labelled {
  label: string
  /** Still read by screen readers. */
  hideLabel?: boolean
  hint?: ReactNode
  error?: string
}

/** `onChange` gets the value, not the event. */
type Control<Tag extends 'input' | 'textarea' | 'select', Value = string> = Labelled &
  Omit<ComponentProps<Tag>, 'onChange'> & { onChange?: (value: Value) => void }

type Wiring = Pick<ComponentProps<'input'>, 'id' | 'className' | 'aria-describedby' | 'aria-invalid'>

/** A label, hint and error around any control. */
export function Field({
  label,
  hideLabel,
  hint,
  error,
  className,
  children,
}: Labelled & { className?: string; children: (wiring: Wiring) => ReactNode }): ReactNode {
  const id = useId()
  const note = error ?? hint
  return (
    <div className={classes('field', className)}>
      <label htmlFor={id} className={classes(hideLabel && 'visually-hidden')}>
        {label}
      </label>
      {children({
        id,
        className: 'input',
        'aria-describedby': note ? `${id}-note` : undefined,
        'aria-invalid': !!error,
      })}
      {note && (
        <p id={`${id}-note`} role={error && 'alert'} className={error ? 'field-error' : 'muted small'}>
          {note}
        </p>
      )}
    </div>
  )
}

export function TextField({
  label,
  hideLabel,
  hint,
  error,
  className,
  onChange,
  ...rest
}: Control<'input'>): ReactNode {
  return (
    <Field {...{ label, hideLabel, hint, error, className }}>
      {wiring => <input {...wiring} {...rest} onChange={event => onChange?.(event.target.value)} />}
    </Field>
  )
}

export function TextArea({
  label,
  hideLabel,
  hint,
  error,
  className,
  onChange,
  ...rest
}: Control<'textarea'>): ReactNode {
  return (
    <Field {...{ label, hideLabel, hint, error, className }}>
      {wiring => <textarea rows={3} {...wiring} {...rest} onChange={event => onChange?.(event.target.value)} />}
    </Field>
  )
}

export interface Option<Value extends string = string> {
  value: Value
  label: string
}

export function Select<Value extends string>({
  label,
  hideLabel,
  hint,
  error,
  className,
  options,
  onChange,
  ...rest
}: Control<'select', Value> & { options: readonly Option<Value>[] }): ReactNode {
  return (
    <Field {...{ label, hideLabel, hint, error, className }}>
      {wiring => (
        <select {...wiring} {...rest} onChange={event => onChange?.(event.target.value as Value)}>
          {options.map(option => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  )
}

type ChoiceProps = Omit<ComponentProps<'input'>, 'onChange'> & {
  label: ReactNode
  hint?: ReactNode
  onChange: (checked: boolean) => void
}

export function Checkbox({ label, hint, onChange, ...rest }: ChoiceProps): ReactNode {
  return (
    <label className="choice">
      <input type="checkbox" {...rest} onChange={event => onChange(event.target.checked)} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
      </span>
    </label>
  )
}

export function Switch(props: ChoiceProps): ReactNode {
  return <Checkbox role="switch" {...props} />
}

interface RadioGroupProps<Value extends string> {
  label: string
  value: Value | undefined
  options: readonly (Option<Value> & { hint?: ReactNode })[]
  onChange: (value: Value) => void
}

export function RadioGroup<Value extends string>({
  label,
  value,
  options,
  onChange,
}: RadioGroupProps<Value>): ReactNode {
  const name = useId()
  return (
    <fieldset className="field">
      <legend>{label}</legend>
      {options.map(option => (
        <Checkbox
          key={option.value}
          type="radio"
          name={name}
          {...option}
          checked={option.value === value}
          onChange={() => onChange(option.value)}
        />
      ))}
    </fieldset>
  )
}

/** A form that does not leave the page. */
export function Form({
  onSubmit,
  className = 'stack',
  ...rest
}: Omit<ComponentProps<'form'>, 'onSubmit'> & { onSubmit: () => void }): ReactNode {
  return (
    <form
      className={className}
      {...rest}
      onSubmit={event => {
        event.preventDefault()
        // React would carry it through a dialog's portal to an outer form.
        event.stopPropagation()
        onSubmit()
      }}
    />
  )
}
