import { describe, expect, it, onTestFinished } from 'vitest'
import type { FormatTables } from '../../src/storage/migrations/migrate.ts'
import type { StateChanges, Storage, Transaction } from '../../src/storage/types.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'
import { AWKWARD_TEXTS, entryOf, eventOf, open, useStore } from './fixtures.ts'

const put = ({ db }: Transaction, name: string, value = '') =>
  db.insertInto('instance_values').values({ name, value }).execute()

const get = async ({ db }: Storage | Transaction, name: string) =>
  (await db.selectFrom('instance_values').select('value').where('name', '=', name).executeTakeFirst())?.value

describe.each(ENGINES)('transactions on %s', engine => {
  const store = useStore(engine)

  async function secondProcess(): Promise<Storage> {
    const other = await open(store.database)
    onTestFinished(() => other.close())
    return other
  }

  it('shows and publishes nothing before the commit', async () => {
    const event = eventOf()
    const published: string[] = []
    onTestFinished(store.storage.bus.onEvent(entry => published.push(entry.event.id)))
    await store.storage.transaction(async transaction => {
      await put(transaction, 'commit', 'yes')
      await transaction.events.save(store.entry(event))
      expect([await get(store.storage, 'commit'), await store.find(), published]).toEqual([undefined, [], []])
    })
    expect([await get(store.storage, 'commit'), await store.find(), published]).toEqual(['yes', [event], [event.id]])
  })

  it('rolls back rows and events on a throw', async () => {
    const failing = store.storage.transaction(async transaction => {
      await put(transaction, 'rollback')
      await transaction.events.save(store.entry(eventOf()))
      throw new Error('no')
    })
    await expect(failing).rejects.toThrow('no')
    expect([await get(store.storage, 'rollback'), await store.find()]).toEqual([undefined, []])
  })

  it('fails on a failed statement, even one that was caught', async () => {
    const failing = store.storage.transaction(async transaction => {
      await put(transaction, 'twice')
      await put(transaction, 'twice').catch(() => undefined)
    })
    await expect(failing).rejects.toThrow(/unique/i)
    expect(await get(store.storage, 'twice')).toBeUndefined()
  })

  it('keeps text in tables, sorted by bytes, with U+FFFD for a lone surrogate', async () => {
    const texts = [...AWKWARD_TEXTS, 'a\x01', 'a\x02', 'B']
    await store.storage.transaction(async transaction => {
      for (const [n, text] of texts.entries()) await put(transaction, `text ${n}`, text)
    })
    const query = store.storage.db.selectFrom('instance_values').select('value')
    const rows = await query.where('name', 'like', 'text %').orderBy('value').execute()
    const bytes = texts.map(text => Buffer.from(text)).sort((a, b) => a.compare(b))
    expect(rows.map(({ value }) => value)).toEqual(bytes.map(String))
    expect(await query.where('value', '=', 'a\0b').execute()).toHaveLength(1)
    expect(await query.where('value', 'in', []).execute()).toEqual([])
  })

  it('lets writers of two processes take turns', async () => {
    const other = await secondProcess()
    await store.storage.transaction(transaction => put(transaction, 'counter', '0'))
    const increment = (storage: Storage) =>
      storage.transaction(async transaction => {
        const value = String(Number(await get(transaction, 'counter')) + 1)
        await transaction.db.updateTable('instance_values').set({ value }).where('name', '=', 'counter').execute()
      })
    await Promise.all(Array.from({ length: 20 }, (_, n) => increment(n % 2 ? other : store.storage)))
    expect(await get(other, 'counter')).toBe('20')
  })

  it('counts a change as unheard until the other process has loaded it', async () => {
    const other = await secondProcess()
    const change = { communityId: 1, part: 'person', key: 'a\0b' }
    const heard: StateChanges[] = []
    let finishLoading = (): void => undefined
    const loading = new Promise<void>(resolve => (finishLoading = resolve))
    other.bus.onChange(changes => (heard.push(changes), loading))

    await store.storage.transaction(async transaction => transaction.announce(change))
    const unheard = await other.transaction(transaction => transaction.unheardChanges())
    finishLoading()
    expect(unheard).toEqual([change])
    expect(await store.storage.bus.unheardChanges()).toEqual([])
    await expect.poll(() => other.bus.unheardChanges()).toEqual([])
    expect(heard).toEqual([[change]])
  })

  it('finishes pending writes on closing, and refuses later ones', async () => {
    const other = await open(store.database)
    const event = eventOf()
    await Promise.all([other.events.save(store.entry(event)), other.close()])
    expect(await store.find()).toEqual([event])
    expect(await other.isHealthy()).toBe(false)
    await expect(other.events.save(entryOf(eventOf()))).rejects.toThrow('shutting down')
  })

  it('refuses a database of a newer format', async () => {
    const database = await freshDatabase(engine)
    const storage = await open(database)
    await storage.transaction(({ db }) =>
      db
        .withTables<Pick<FormatTables, 'storage_format'>>()
        .updateTable('storage_format')
        .set({ version: 99 })
        .execute(),
    )
    await storage.close()
    await expect(open(database)).rejects.toThrow('has format 99')
  })
})
