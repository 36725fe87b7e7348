import { Check, type LucideIcon } from 'lucide-react'
import { DropdownMenu, Popover as PopoverPrimitive } from 'radix-ui'
import type { ReactElement, ReactNode } from 'react'
import { classes } from '../lib/classes.ts'

interface Anchored {
  /** A button. */
  trigger: ReactElement
  align?: 'start' | 'center' | 'end'
  side?: 'top' | 'right' | 'bottom' | 'left'
  children: ReactNode
}

export function Menu({ trigger, align = 'end', side, children }: Anchored): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="popover menu" align={align} side={side} sideOffset={6} collisionPadding={8}>
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  )
}

interface MenuItemProps {
  icon?: LucideIcon
  danger?: boolean
  disabled?: boolean
  /** Makes it one of a set of choices. */
  checked?: boolean
  onSelect: () => void
  children: ReactNode
}

export function MenuItem({ icon: Icon, danger, checked, children, ...rest }: MenuItemProps): ReactNode {
  const choice = checked === undefined ? {} : { role: 'menuitemradio', 'aria-checked': checked }
  return (
    <DropdownMenu.Item className={classes('menu-item', danger && 'danger')} {...choice} {...rest}>
      {Icon && <Icon />}
      <span className="row grow">{children}</span>
      {checked && <Check />}
    </DropdownMenu.Item>
  )
}

export function MenuLabel({ children }: { children: ReactNode }): ReactNode {
  return <DropdownMenu.Label className="menu-label eyebrow">{children}</DropdownMenu.Label>
}

export function MenuSeparator(): ReactNode {
  return <DropdownMenu.Separator className="menu-separator" />
}

interface PopoverProps extends Anchored {
  label: string
  open?: boolean
  onOpenChange?: (open: boolean) => void
  onCloseAutoFocus?: (event: Event) => void
}

export function Popover({ trigger, label, open, onOpenChange, align = 'end', ...content }: PopoverProps): ReactNode {
  return (
    <PopoverPrimitive.Root open={open} onOpenChange={onOpenChange}>
      <PopoverPrimitive.Trigger asChild>{trigger}</PopoverPrimitive.Trigger>
      <PopoverPrimitive.Portal>
        <PopoverPrimitive.Content
          className="popover"
          aria-label={label}
          align={align}
          sideOffset={6}
          collisionPadding={8}
          {...content}
        />
      </PopoverPrimitive.Portal>
    </PopoverPrimitive.Root>
  )
}
