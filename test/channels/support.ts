import { afterAll, beforeAll } from 'vitest'
import { openHall, type Hall, type HallOptions } from '../support/hall.ts'
import type { Key } from '../support/keys.ts'
import type { Person } from '../support/person.ts'
import type { Socket } from '../support/socket.ts'

/** One server for the tests of a `describe`. */
export function sharedHall(options: HallOptions): Hall {
  const hall = {} as Hall
  beforeAll(async () => void Object.assign(hall, await openHall(options)))
  afterAll(() => hall.close())
  return hall
}

let serial = 0

/** A name that no other test has used. */
export const fresh = (prefix: string) => `${prefix}-${++serial}`

export async function makeChannel(hall: Hall, options: object = {}): Promise<string> {
  return (await hall.owner.act('channels.create', { name: fresh('room'), ...options })).id
}

export async function makeRole(hall: Hall, ...holders: Key[]): Promise<string> {
  const { id } = await hall.owner.act('roles.create', { name: fresh('role') })
  for (const { pubkey } of holders) await hall.owner.act('roles.assign', { id, pubkey })
  return id
}

export function chat(author: Key, channelId: string, content = fresh('hello')) {
  return author.sign({ kind: 9, content, tags: [['h', channelId]] })
}

/** The nonce keeps equal commands of one second apart. */
export function command(author: Key, kind: number, channelId: string, ...tags: string[][]) {
  return author.sign({ kind, tags: [['h', channelId], ...tags, ['nonce', fresh('n')]] })
}

/** Connects, and gives a function that sends commands and gives `ok` or the reason for a refusal. */
export async function commander(person: Person) {
  const socket = await person.connect()
  return async (kind: number, channelId: string, ...tags: string[][]) => {
    const { ok, reason } = await socket.publish(command(person, kind, channelId, ...tags))
    return ok ? 'ok' : reason
  }
}

/** The tags of a group's list, without `d`. */
export async function listOf(socket: Socket, kind: number, id: string) {
  const [event] = await socket.query({ kinds: [kind], '#d': [id] })
  return event?.tags.filter(([name]) => name !== 'd')
}

export async function viewOf(person: Person, id: string) {
  const { categories, pinnedChannels } = await person.act('channels.list')
  return [...pinnedChannels, ...categories.flatMap((category: any) => category.channels)].find(view => view.id === id)
}
