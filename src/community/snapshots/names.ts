/** The name under which each piece of relay-signed state is marked and signed. */
export const snapshot = {
  /** 13534 and the whitelist, 30001. */
  roster: 'roster',
  /** 30030. */
  emojis: 'emojis',
  /** Who is on staff, which is the 39001 of every group. */
  staff: 'staff',
  /** 33534. */
  role: (id: string): string => `role:${id}`,
  /** 39000 and 39003 of a channel or category. */
  metadata: (id: string): string => `metadata:${id}`,
  /** 39001 and 39002. */
  seats: (id: string): string => `seats:${id}`,
  /** 39005. */
  pins: (id: string): string => `pins:${id}`,
}

export function groupSnapshots(id: string): string[] {
  return [snapshot.metadata(id), snapshot.seats(id), snapshot.pins(id)]
}

/** The two parts of a name. A group's id may hold colons of its own. */
export function splitName(name: string): { subject: string; id: string } {
  const [subject = '', ...rest] = name.split(':')
  return { subject, id: rest.join(':') }
}
