import { Refusal } from '../../nostr/refusal.ts'
import type { ChangeContext } from '../actions/define.ts'
import { SETTINGS, type Settings } from './declarations.ts'
import { parseSetting, requireSettingName } from './values.ts'

/** Stores the values that are not `undefined`, and gives the settings as they will be. */
export async function storeSettings(context: ChangeContext, values: Record<string, unknown>): Promise<Settings> {
  const { db, instance, community, actor } = context
  const next = { ...community.settings }
  for (const [key, given] of Object.entries(values)) {
    if (given === undefined) continue
    const name = requireSettingName(key)
    const value = parseSetting(name, given)
    const isOfProcess = SETTINGS[name].reach === 'process'
    if (isOfProcess && !community.instanceOwners.has(actor.pubkey)) {
      throw new Refusal('restricted', `${name} affects every community, so it needs an owner of the instance`)
    }
    const json = JSON.stringify(value)
    const pin = community.pins.get(name)
    if (pin && JSON.stringify(pin.value) === json) continue
    if (pin) throw new Refusal('conflict', `${name} is pinned by ${pin.source}; change it there and restart`)
    if (name.endsWith('_channel_id') && value !== '' && !community.layout.channels.has(String(value))) {
      throw new Refusal('invalid', `${name}: there is no channel ${json}`)
    }
    await db
      .insertInto('settings')
      .values({ community_id: isOfProcess ? instance.find().id : community.id, name, value: json })
      .onConflict(conflict => conflict.columns(['community_id', 'name']).doUpdateSet({ value: json }))
      .execute()
    Object.assign(next, { [name]: value })
  }
  context.changed('settings')
  return next
}
