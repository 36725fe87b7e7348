import type { Feature } from '../feature.ts'
import { declareServices, showDocument, wellKnownDocument } from './documents.ts'
import { nameActions, wellKnownNames } from './names.ts'

export const did: Feature = {
  actions: [showDocument, declareServices, ...nameActions],
  endpoints: [wellKnownDocument, wellKnownNames],
  nips: [5],
}
