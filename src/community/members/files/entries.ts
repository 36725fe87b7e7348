import { z } from 'zod'
import { parsePubkey } from '../../../nostr/keys.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { RANKS } from '../../ranks.ts'
import { ADMIN_COHORT, foldName, MEMBER_COHORT, ROLE_SEPARATOR } from '../../roles/catalogue.ts'
import { looksLikeKey, readRows, type Row } from './rows.ts'

export interface Entry {
  place: string
  pubkey: string
  /** A rank above member that the file names. */
  rank?: string
  expiresAt?: number
  roles: { name: string; expiresAt?: number }[]
}

export interface MemberFile {
  entries: Entry[]
  /** What was read past. */
  notes: string[]
}

const COLUMN_NAMES = {
  key: /^(nostr|member|user)?(pub(lic)?key(hex)?|npub|hex(pubkey|key)?|key)s?$/,
  roles: /^(custom)?(role|cohort|zone)s?$/,
  rank: /^rank$/,
  expiry: /^expir(es|esat|y)$/,
  roleExpiry: /^rolesexpireat$/,
}

const MOST_FAULTS_TOLD = 10
const IsoTime = z.union([z.iso.date(), z.iso.datetime({ offset: true })])

type IsRole = (name: string) => boolean

const titleOf = (cell: string): string => cell.toLowerCase().replace(/[^a-z0-9]/g, '')
// A lone # before other cells is the title of a column of numbers.
const isComment = ({ cells: [first = '', ...others] }: Row): boolean =>
  first === '#' ? !others.some(Boolean) : first.startsWith('#')
const holdsKey = (row: Row): boolean => row.cells.some(looksLikeKey)
const namesColumn = (row: Row, name: RegExp): boolean => row.cells.some(cell => name.test(titleOf(cell)))

/** Reads a list of members as people save one. Any bad row refuses the whole file, and is named. */
export async function readMemberFile(text: string, isRole: IsRole): Promise<MemberFile> {
  const all = await readRows(text)
  const rows = all.filter(row => !isComment(row))
  const firstKey = rows.findIndex(holdsKey)
  const head = firstKey < 0 ? rows : rows.slice(0, firstKey)
  const header =
    head.findLast(row => namesColumn(row, COLUMN_NAMES.key)) ??
    head.findLast(row => namesColumn(row, COLUMN_NAMES.roles))
  const start = header ? rows.indexOf(header) + 1 : Math.max(firstKey, 0)
  const skipped = rows.slice(0, start).filter(row => row !== header)
  const file: MemberFile = {
    entries: [],
    notes: skipped.map(row => `${row.place}: holds no key, and was taken for a title`),
  }
  for (const { place } of all.filter(row => isComment(row) && holdsKey(row))) {
    file.notes.push(`${place}: begins with #, and was taken for a comment`)
  }

  const titles = header?.cells.map(titleOf)
  const faults: string[] = []
  for (const row of rows.slice(start)) {
    // Joined files repeat their header.
    if (titles && row.cells.map(titleOf).join() === titles.join()) continue
    try {
      const entries = titles ? [entryUnder(titles, row, isRole)] : bareEntries(row, isRole, file.notes)
      for (const entry of entries) file.entries.push(entry)
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      faults.push(`${row.place}: ${error.message}`)
    }
  }
  requireNoFaults(faults)
  if (file.entries.length === 0) throw new Refusal('invalid', 'the file holds no keys')
  return file
}

export function requireNoFaults(faults: readonly string[]): void {
  if (faults.length === 0) return
  const more = faults.length > MOST_FAULTS_TOLD ? `; and ${faults.length - MOST_FAULTS_TOLD} more` : ''
  throw new Refusal('invalid', `${faults.slice(0, MOST_FAULTS_TOLD).join('; ')}${more}. Nothing was imported`)
}

function entryUnder(titles: readonly string[], { place, cells }: Row, isRole: IsRole): Entry {
  const under = (name: RegExp): string[] => cells.filter((cell, index) => cell && name.test(titles[index] ?? ''))
  const hasKeyColumn = titles.some(title => COLUMN_NAMES.key.test(title))
  const [pubkey, ...twins] = (hasKeyColumn ? under(COLUMN_NAMES.key) : cells.filter(looksLikeKey)).map(keyIn)
  if (pubkey === undefined) throw new Refusal('invalid', 'there is no key')
  const extras = cells.slice(titles.length).filter(cell => cell !== '')
  if (twins.some(twin => twin !== pubkey) || extras.some(looksLikeKey))
    throw new Refusal('invalid', 'there are two different keys')

  // A list of roles that ends the row is often typed without quotes.
  const spilled = COLUMN_NAMES.roles.test(titles.at(-1) ?? '') ? extras : []
  const names = [...under(COLUMN_NAMES.roles), ...spilled].flatMap(cell => splitRoles(cell, isRole))
  if (names.some(name => name.includes('\uFFFD'))) {
    throw new Refusal('invalid', "a role's name has a damaged character; retype it and save the file as UTF-8")
  }
  const isRank = (name: string): boolean =>
    foldName(name) === ADMIN_COHORT ||
    (titles.includes('role') && !isRole(name) && RANKS.some(rank => rank === foldName(name)))
  const ends = under(COLUMN_NAMES.roleExpiry)[0]?.split(ROLE_SEPARATOR) ?? []
  return {
    place,
    pubkey,
    rank: [...under(COLUMN_NAMES.rank), ...names.filter(isRank)].map(foldName).find(rank => rank !== 'member'),
    expiresAt: timeIn(under(COLUMN_NAMES.expiry)[0]),
    roles: names
      .map((name, index) => ({ name, expiresAt: timeIn(ends[index]) }))
      .filter(({ name }) => !isRank(name) && foldName(name) !== MEMBER_COHORT),
  }
}

/** With no header a cell could be anything, so only the names of present roles count. */
function bareEntries({ place, cells }: Row, isRole: IsRole, notes: string[]): Entry[] {
  const [line = ''] = cells.filter(cell => cell !== '')
  const all = cells.flatMap(cell => (looksLikeKey(cell) ? cell.split(/\s+/) : [cell]))
  const firstKey = all.findIndex(looksLikeKey)
  const comment = all.findIndex((part, index) => index > firstKey && part.startsWith('#'))
  const parts = comment < 0 ? all : all.slice(0, comment)
  const keys = parts.filter(looksLikeKey)
  const pubkeys = new Set((keys.length > 0 ? keys : [line]).map(keyIn))
  const words = parts.filter(part => !looksLikeKey(part)).flatMap(part => splitRoles(part, isRole))
  if (pubkeys.size > 1 && words.length > 0) {
    throw new Refusal('invalid', 'there are two different keys; add a header that names the right column pubkey')
  }
  const ignored = 'text beside a key that names no role was ignored; to make roles, add the header pubkey,roles'
  if (!words.every(isRole) && !notes.includes(ignored)) notes.push(ignored)
  return [...pubkeys].map(pubkey => ({ place, pubkey, roles: words.filter(isRole).map(name => ({ name })) }))
}

function splitRoles(cell: string, isRole: IsRole): string[] {
  // An export ends the cell with the separator where a name holds a comma, so that it stays whole.
  const names = cell.includes(ROLE_SEPARATOR) || isRole(cell) ? cell.split(ROLE_SEPARATOR) : cell.split(/[,;\n]/)
  return names.map(name => name.trim()).filter(name => name !== '')
}

function keyIn(cell: string): string {
  const pubkey = parsePubkey(cell.replace(/^['"]|['"]$/g, ''))
  if (pubkey) return pubkey
  if (/nsec1/i.test(cell))
    throw new Refusal('invalid', 'this is a secret key; use its npub, and treat the secret as exposed')
  throw new Refusal('invalid', `${JSON.stringify(cell.slice(0, 80))} is not a public key, as 64 hex digits or npub`)
}

function timeIn(cell: string | undefined): number | undefined {
  if (!cell) return undefined
  if (/^\d{9,11}$/.test(cell)) return Number(cell)
  if (IsoTime.safeParse(cell).success) return Math.floor(Date.parse(cell) / 1000)
  throw new Refusal(
    'invalid',
    `${JSON.stringify(cell.slice(0, 80))} is not a time like 2031-12-31 or 2031-12-31T18:00:00Z`,
  )
}
