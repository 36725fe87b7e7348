export const SQLITE_SCHEMA: readonly string[] = [
  // Readers cache rows by seq, so a row is never updated and its seq is never used again.
  `create table events (
    seq integer primary key autoincrement,
    community_id integer not null,
    created_at integer not null,
    kind integer not null,
    expires_at integer,
    audience text not null,
    id text not null,
    pubkey text not null,
    targets text not null,
    json text not null
  )`,
  'create index events_by_expiry on events (community_id, expires_at) where expires_at is not null',
  `create table event_keys (
    key integer not null,
    position integer not null,
    seq integer not null,
    kind integer not null,
    author_hint integer not null,
    audience_hint integer not null,
    primary key (key, position, seq)
  ) without rowid`,
  'create table unfiled_keys (id integer primary key autoincrement, slice integer not null, rows blob)',
  // The words arrive split and folded, and the ascii tokenizer leaves them as they are.
  `create virtual table event_words using fts5 (words, content='', contentless_delete=1, detail=none, tokenize='ascii')`,
  // Each commit adds a segment, and merging them twelve at a time rewrites a word less often than four at a time.
  "insert into event_words (event_words, rank) values ('automerge', 12), ('crisismerge', 24)",
  `create table tombstones (
    community_id integer not null,
    key integer not null,
    subject text not null,
    cause text not null,
    pubkey text not null,
    until integer not null
  )`,
  'create index tombstones_by_key on tombstones (community_id, key)',
  'create table changes (id integer primary key autoincrement, origin text not null, changes text not null)',
]
