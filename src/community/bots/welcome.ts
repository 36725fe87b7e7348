import { npubEncode } from 'nostr-tools/nip19'
import type { ChangeContext } from '../actions/define.ts'
import { messageKindOf } from '../messages/message.ts'
import { loadBot } from './bot.ts'

const WORDS = {
  en: {
    name: 'Welcome bot',
    title: 'Welcome',
    greet: (who: string, where: string) => `Welcome to ${where}, ${who} 👋`,
  },
  es: {
    name: 'Bot de bienvenida',
    title: 'Bienvenida',
    greet: (who: string, where: string) => `Te damos la bienvenida a ${where}, ${who} 👋`,
  },
}

/** The community's key signs the greeting, and a `bot` tag gives the name and picture to show. */
export async function greetMember(context: ChangeContext, pubkey: string): Promise<void> {
  const { settings, layout } = context.community
  const channel = layout.channels.get(settings.welcome_channel_id)
  if (!channel || channel.archived) return
  const { enabled, displayName, avatarUrl } = await loadBot(context, 'welcome')
  if (!enabled) return
  const { name, title, greet } = WORDS[settings.welcome_locale]
  await context.emit({
    kind: messageKindOf(channel),
    content: greet(`nostr:${npubEncode(pubkey)}`, settings.relay_name),
    tags: [
      ['h', channel.id],
      ['p', pubkey],
      ['bot', displayName ?? name, ...(avatarUrl ? [avatarUrl] : [])],
      ...(channel.type === 'forum' ? [['title', title]] : []),
    ],
  })
}
