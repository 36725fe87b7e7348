import type { WebFeature } from './feature.ts'

const FEATURES = Object.values(
  import.meta.glob<WebFeature>('../features/*/index.ts', { eager: true, import: 'default' }),
)

/** What all features put in one slot, in the order of their folders' names. */
export function slot<Name extends keyof WebFeature>(name: Name): NonNullable<WebFeature[Name]> {
  return FEATURES.flatMap((feature): unknown[] => feature[name] ?? []) as NonNullable<WebFeature[Name]>
}
