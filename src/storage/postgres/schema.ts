export const POSTGRES_SCHEMA: readonly string[] = [
  'create sequence event_seqs',
  `create table events (
    seq bigint primary key,
    origin bigint not null,
    community_id bigint not null,
    created_at bigint not null,
    expires_at bigint,
    kind integer not null,
    audience text not null,
    id text not null,
    pubkey text not null,
    targets text not null,
    json text not null
  )`,
  'create index events_by_expiry on events (community_id, expires_at) where expires_at is not null',
  `create table event_keys (
    key bigint not null,
    position bigint not null,
    seq bigint not null,
    kind integer not null,
    author_hint integer not null,
    audience_hint integer not null,
    primary key (key, position, seq) include (kind, author_hint, audience_hint)
  ) with (autovacuum_vacuum_insert_scale_factor = 0.02)`,
  // An array of the words as they arrive: no parser or dictionary of the server's can change a result.
  'create table event_words (seq bigint primary key, position bigint not null, words text[] collate "C" not null)',
  'create index event_words_by_word on event_words using gin (words) with (gin_pending_list_limit = 1024)',
  `create table tombstones (
    community_id bigint not null,
    key bigint not null,
    until bigint not null,
    subject text not null,
    cause text not null,
    pubkey text not null
  )`,
  'create index tombstones_by_key on tombstones (community_id, key)',
  `create table messages (
    id bigint generated always as identity primary key,
    origin bigint not null,
    sent_at timestamptz not null default now(),
    changes text,
    ephemeral text
  )`,
]
