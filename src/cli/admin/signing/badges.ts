import { badgeAddress, badgeAward, badgeRevocation, type BadgeDesign } from '../../../nostr/badges/events.ts'
import { signDefinition } from '../../../nostr/badges/signing.ts'
import { isStringList } from '../../../nostr/event.ts'
import { UsageError } from '../../failure.ts'
import type { Input, Signing, Signings } from './signing.ts'

function designIn(input: Input): BadgeDesign {
  const textOf = (field: string): string => {
    const value = input[field] ?? ''
    if (typeof value !== 'string') throw new UsageError(`${field} must be text`)
    return value
  }
  return {
    identifier: textOf('identifier'),
    name: textOf('name'),
    description: textOf('description'),
    image: textOf('image'),
  }
}

function recipientsIn({ recipients }: Input): string[] {
  if (!isStringList(recipients)) throw new UsageError('recipients must be a list of public keys')
  return recipients
}

/** Signs with the user's key, unless the community is to issue. */
function issuing(fills: string[], complete: Signing['complete']): Signing {
  return {
    fields: {
      as_community: { type: 'boolean', description: "As an admin, use the community's key in place of yours" },
    },
    fills,
    complete: async (input, tools) => (input.as_community === true ? {} : complete(input, tools)),
  }
}

export const signings: Signings = {
  'badges.create': issuing(['signed_event'], async (input, tools) => ({
    signed_event: await signDefinition(tools, designIn(input)),
  })),
  'badges.award': issuing(['signed_event'], async (input, { sign }) => ({
    signed_event: await sign(badgeAward(String(input.a_tag), recipientsIn(input))),
  })),
  'badges.create-and-award': issuing(['signed_definition_event', 'signed_award_event'], async (input, tools) => {
    const design = designIn(input)
    const definition = await signDefinition(tools, design)
    const award = badgeAward(badgeAddress(definition.pubkey, design.identifier), recipientsIn(input))
    return { signed_definition_event: definition, signed_award_event: await tools.sign(award) }
  }),
  'badges.revoke': issuing(['signed_event'], async ({ award_event_id }, { sign }) => ({
    signed_event: await sign(badgeRevocation(String(award_event_id).toLowerCase())),
  })),
}
