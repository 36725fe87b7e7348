import type { LucideIcon } from 'lucide-react'
import type { ComponentType } from 'react'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import type { Needs } from '../session/session.ts'

/**
 * The default export of `web/src/features/<name>/index.ts`. That file is part of the first load, so its components
 * are made with `lazy(() => import(…))`.
 */
export interface WebFeature {
  /** In the members' sidebar. */
  pages?: FeaturePage[]
  /** In the console; `path` is below /admin. */
  consolePages?: FeaturePage[]
  /** `Card`s on a person's page. */
  profileSections?: ComponentType<{ pubkey: string }>[]
  /** `Card`s in a member's own settings. */
  settingsSections?: ComponentType[]
  /** More ways in, for a signed-in key: on the join screen, and with an id on a locked category or channel. */
  accessOptions?: ComponentType<{ categoryId?: string; channelId?: string }>[]
  /** Banners above the page, for a signed-in key. */
  notices?: ComponentType[]
  messageParts?: MessagePart[]
  /** `IconButton`s in the composer. */
  composerTools?: ComponentType<ComposerToolProps>[]
  /** Buttons beside every `ImageField`. */
  imagePickers?: ComponentType<ImagePickerProps>[]
}

export interface FeaturePage {
  /** Such as `/calendar`. The page also gets the paths below it. */
  path: `/${string}`
  title: string
  icon: LucideIcon
  needs: Needs
  /** For `pages`: a hook that hides the link while it gives false. The route stays. */
  useListed?: () => boolean
  /** Renders a `Page`. */
  component: ComponentType
}

/** Draws a piece of a message's text in its own way. It goes before links, mentions and emoji. */
export interface MessagePart {
  /** The exact pieces of the event's content to take over, such as invoices or the URLs of its `imeta` tags. */
  find: (event: NostrEvent) => string[]
  component: ComponentType<{ text: string; event: NostrEvent }>
}

export interface Attachment {
  /** Shown in the composer until the message is sent. */
  label: string
  /** Added to the message on a line of its own. */
  text: string
  tags: string[][]
}

export interface ComposerToolProps {
  channelId: string
  attach: (attachment: Attachment) => void
}

export interface ImagePickerProps {
  /** Anyone may fetch an `icon` (the community's icon or banner) or a `badge`; the rest are for its readers. */
  purpose: 'avatar' | 'message' | 'channel' | 'emoji' | 'icon' | 'badge'
  onPick: (url: string) => void
}
