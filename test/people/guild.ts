import { randomBytes } from 'node:crypto'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import type { Rank } from '../../src/community/ranks.ts'
import { openHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import type { Socket } from '../support/socket.ts'
import type { EngineName } from '../support/storage.ts'

/** A fresh community on a shared server. Its `owner` owns the instance. */
export interface Guild {
  url: string
  owner: Person
  stranger: () => Person
  member: (rank?: Rank) => Promise<Person>
  /** The key's row in `members.list`. */
  rowOf: (person: { pubkey: string }) => Promise<any>
  roleNamesOf: (person: { pubkey: string }) => Promise<string[]>
}

/** Starts one server for the enclosing block, and gives a maker of communities on it. */
export function useGuilds(engine: EngineName): () => Promise<Guild> {
  let hall: Hall
  beforeAll(async () => void (hall = await openHall({ engine })))
  afterAll(() => hall.close())

  return async () => {
    const slug = `guild-${randomBytes(4).toString('hex')}`
    await hall.owner.act('servers.create', { name: 'Weavers', slug })
    const url = `${hall.url}/c/${slug}`
    const owner = hall.owner.at(url)
    const stranger = () => hall.stranger().at(url)
    const rowOf: Guild['rowOf'] = async ({ pubkey }) => (await owner.act('members.list', { search: pubkey }))[0]
    return {
      url,
      owner,
      stranger,
      rowOf,
      roleNamesOf: async person => (await rowOf(person)).customRoles.map((role: any) => role.name).sort(),
      async member(rank = 'member') {
        const person = stranger()
        await owner.act('members.add', { pubkey: person.pubkey })
        if (rank !== 'member') await owner.act('members.role', { pubkey: person.pubkey, role: rank })
        return person
      },
    }
  }
}

export async function socketOf(person: Person): Promise<Socket> {
  const socket = await person.connect()
  onTestFinished(() => socket.close())
  return socket
}
