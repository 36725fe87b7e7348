export const ROLES = { Maker: '#d9822b', Gardener: '#2f9e63', Patron: '#8a63d2' }

/** The first is the owner, and the second a moderator. */
export const CAST = {
  Heron: [],
  Otter: ['Maker'],
  Badger: ['Maker'],
  Wren: ['Gardener'],
  Lynx: ['Patron'],
  Marten: ['Gardener', 'Maker'],
  Finch: [],
} satisfies Record<string, (keyof typeof ROLES)[]>

export type Character = keyof typeof CAST

interface SampleCategory {
  name: string
  /** Needed to enter, and given when a request is approved. */
  role?: keyof typeof ROLES
  channels: { name: string; description: string; type?: 'forum'; writePermission?: 'admin' }[]
}

export const CATEGORIES: SampleCategory[] = [
  {
    name: 'Commons',
    channels: [
      { name: 'announcements', description: 'News from the staff', writePermission: 'admin' },
      { name: 'general', description: 'Sample conversation. Say hello, and try things out.' },
      { name: 'show-and-tell', description: 'What are you working on?' },
      { name: 'questions', description: 'One thread for each question', type: 'forum' },
    ],
  },
  {
    name: 'Workshop',
    role: 'Maker',
    channels: [
      { name: 'woodwork', description: 'Joints and finishes' },
      { name: 'tool-library', description: 'Who has what' },
    ],
  },
  { name: 'Garden', role: 'Gardener', channels: [{ name: 'seed-swap', description: 'Offers and wishes' }] },
]

export interface Line {
  by: Character
  /** `@Name` mentions someone. */
  text: string
  title?: string
  /** The index of the line that it answers. */
  answers?: number
  reactions?: Record<string, Character[]>
  pinned?: boolean
}

export const TALK: Record<string, Line[]> = {
  announcements: [{ by: 'Heron', text: 'Everything here is **sample content**, and is deleted when the demo stops.' }],
  general: [
    {
      by: 'Heron',
      text: 'Welcome! Commons is open to every member. **Workshop** and **Garden** open on request.',
      pinned: true,
      reactions: { '👋': ['Otter', 'Wren', 'Finch', 'Lynx'] },
    },
    {
      by: 'Badger',
      text: 'The bench for the courtyard is finished. Oak, with not one screw in it.',
      reactions: { '🔥': ['Heron', 'Otter', 'Marten'], '🔨': ['Lynx', 'Finch'] },
    },
    { by: 'Badger', text: 'I need two people to help carry it on Saturday.' },
    { by: 'Wren', text: 'Count me in. It would look good under the pear tree 🌳', answers: 2 },
    {
      by: 'Lynx',
      text: 'I will bring coffee. @Heron is the gate open by nine?',
      reactions: { '☕': ['Badger', 'Wren'] },
    },
    { by: 'Otter', text: 'It is. And bots can post the reminder: `guildhall channels announce`' },
    {
      by: 'Finch',
      text: 'Joined from an invite link a minute ago, and I already have plans for Saturday.',
      reactions: { '🎉': ['Heron', 'Otter', 'Badger', 'Marten'] },
    },
  ],
  'show-and-tell': [
    { by: 'Marten', text: 'A cold frame from two old windows. @Heron you asked for the measurements: 120 by 80.' },
  ],
  questions: [
    {
      by: 'Finch',
      title: 'Which finish lasts outdoors?',
      text: 'For a pine planter that stands in the rain all year.',
    },
    {
      by: 'Badger',
      text: 'Linseed oil, in thin coats, and again each spring.',
      answers: 0,
      reactions: { '👍': ['Finch'] },
    },
    { by: 'Marten', text: 'And put it on feet, so that the base can dry.', answers: 0 },
    { by: 'Lynx', title: 'Can I use another Nostr app here?', text: 'I would like to read along on my phone.' },
    { by: 'Otter', text: 'Yes. Add the relay address from your settings to any app that knows groups.', answers: 3 },
  ],
  woodwork: [{ by: 'Otter', text: 'The band saw has a new blade.' }],
  'seed-swap': [{ by: 'Wren', text: 'I have more runner beans than one garden can hold.' }],
}
