import { z } from 'zod'
import { defineTask, type Context, type TaskContext } from '../../community/actions/define.ts'
import { Pubkey } from '../../community/actions/fields.ts'
import { SignedEvent } from '../../community/actions/own-event.ts'
import { awardedBadge, badgeAddress, badgeAward, badgeDefinition, badgeRevocation } from '../../nostr/badges/events.ts'
import { parseBadgeAddress, readBadgeDefinition } from '../../nostr/badges/events.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValues } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { Address, AwardId, Design, Outcome, Public } from './fields.ts'
import { followBadges } from './follow.ts'
import { carryOut, issueOf, issuerOf, type Issue } from './issuer.ts'
import { requireOnCurve } from './keys.ts'
import { definitionOf, findAwards, findDefinitions, recipientsOf } from './lookups.ts'
import { isPublic, outcomeOf, sendDeletion, sendToPeers } from './peers.ts'
import { withSource } from './source.ts'

const MOST_RECIPIENTS = 4000

const Recipients = z.array(Pubkey).min(1).max(MOST_RECIPIENTS).describe('Public keys, as hex or npub')
const Signed = SignedEvent.nullish().describe(
  "Signed by the caller. Without it, an admin's request is issued by the community",
)
const Awarded = { award_event_id: z.string(), recipients_count: z.int() }

function definitionIssue(
  context: Context,
  input: z.infer<typeof Design>,
  field: string,
  signed: unknown,
): Promise<Issue> {
  issuerOf(context, field, signed)
  const design = { ...input, description: input.description ?? undefined, image: input.image ?? undefined }
  return issueOf(context, { field, signed, draft: badgeDefinition(design) }, event => {
    const inEvent = readBadgeDefinition(event)
    return Design.keyof().options.find(name => design[name] !== undefined && design[name] !== inEvent[name])
  })
}

async function awardIssue(
  context: Context,
  { a_tag, recipients }: { a_tag: string; recipients: string[] },
  field: string,
  signed: unknown,
): Promise<Issue> {
  if (issuerOf(context, field, signed) !== parseBadgeAddress(a_tag)?.issuer) {
    throw new Refusal(
      'restricted',
      `a_tag: only its issuer may award a badge, and that is not ${signed ? 'you' : 'the community'}`,
    )
  }
  await requireOnCurve('recipients', recipients)
  const listed = (pubkeys: string[]): string => [...new Set(pubkeys)].sort().join()
  return issueOf(context, { field, signed, draft: badgeAward(a_tag, recipients) }, event => {
    if (awardedBadge(event) !== a_tag || tagValues(event, 'a').length > 1) return 'a_tag'
    return listed(tagValues(event, 'p')) === listed(recipients) ? undefined : 'recipients'
  })
}

async function shared(context: TaskContext, events: NostrEvent[], isAsked: boolean | undefined): Promise<Outcome> {
  return outcomeOf(context, isPublic(context, isAsked) ? await sendToPeers(context, events) : [])
}

function settleRoles({ site, community }: Context): Promise<void> {
  return site.service(followBadges).settle(community)
}

const createBadge = defineTask({
  name: 'badges.create',
  summary: 'Define a badge, or change one that has this identifier',
  route: 'POST /api/v1/badges/create-definition',
  needs: 'any',
  creates: true,
  secrets: ['signed_event'],
  input: Design.extend({ signed_event: Signed, public: Public }),
  output: Outcome.extend({ a_tag: z.string(), event_id: z.string() }),
  async plan(context, input) {
    await definitionIssue(context, input, 'signed_event', input.signed_event)
    return [`badge ${input.identifier}`]
  },
  async run(context, input) {
    const issue = await definitionIssue(context, input, 'signed_event', input.signed_event)
    const [event] = await carryOut(context, [issue])
    return { ...(await shared(context, [event], input.public)), a_tag: definitionOf(event).a_tag, event_id: event.id }
  },
})

const awardBadge = defineTask({
  name: 'badges.award',
  summary: 'Award a badge to one or more keys',
  route: 'POST /api/v1/badges/award',
  needs: 'any',
  creates: true,
  secrets: ['signed_event'],
  input: z.object({ a_tag: Address, recipients: Recipients, signed_event: Signed, public: Public }),
  output: Outcome.extend(Awarded),
  async plan(context, input) {
    await awardIssue(context, input, 'signed_event', input.signed_event)
    return [`awards of ${input.a_tag}`]
  },
  async run(context, input) {
    const { a_tag } = input
    const issue = await awardIssue(context, input, 'signed_event', input.signed_event)
    const definition = (
      await withSource(context, context.actor.pubkey, source => findDefinitions(source, [a_tag]))
    ).get(a_tag)
    if (!definition) throw new Refusal('not-found', 'a_tag: there is no such badge; create its definition first')
    const [award] = await carryOut(context, [issue])
    await settleRoles(context)
    const outcome = await shared(context, [definition, award], input.public)
    return { ...outcome, award_event_id: award.id, recipients_count: recipientsOf(award).length }
  },
})

const Both = Design.extend({
  recipients: Recipients,
  signed_definition_event: Signed,
  signed_award_event: Signed,
  public: Public,
})

async function bothIssues(context: Context, input: z.infer<typeof Both>): Promise<[Issue, Issue]> {
  const { signed_definition_event: definition, signed_award_event: award, recipients } = input
  if (!definition !== !award)
    throw new Refusal('invalid', 'send both signed_definition_event and signed_award_event, or neither')
  const a_tag = badgeAddress(issuerOf(context, 'signed_definition_event', definition), input.identifier)
  return [
    await definitionIssue(context, input, 'signed_definition_event', definition),
    await awardIssue(context, { a_tag, recipients }, 'signed_award_event', award),
  ]
}

const createAndAward = defineTask({
  name: 'badges.create-and-award',
  summary: 'Define a badge and award it',
  route: 'POST /api/v1/badges/create-and-award',
  needs: 'any',
  creates: true,
  secrets: ['signed_definition_event', 'signed_award_event'],
  input: Both,
  output: Outcome.extend({ a_tag: z.string(), definition_event_id: z.string(), ...Awarded }),
  async plan(context, input) {
    await bothIssues(context, input)
    return [`badge ${input.identifier}`, `awards of ${input.identifier}`]
  },
  async run(context, input) {
    const [definition, award] = await carryOut(context, await bothIssues(context, input))
    await settleRoles(context)
    return {
      ...(await shared(context, [definition, award], input.public)),
      a_tag: definitionOf(definition).a_tag,
      definition_event_id: definition.id,
      award_event_id: award.id,
      recipients_count: recipientsOf(award).length,
    }
  },
})

const Revocation = z.object({ award_event_id: AwardId, signed_event: Signed })

function revocationIssue(
  context: Context,
  { award_event_id, signed_event }: z.infer<typeof Revocation>,
): Promise<Issue> {
  issuerOf(context, 'signed_event', signed_event)
  const request = { field: 'signed_event', signed: signed_event, draft: badgeRevocation(award_event_id) }
  return issueOf(context, request, event =>
    tagValues(event, 'e').includes(award_event_id) ? undefined : 'award_event_id',
  )
}

const revokeAward = defineTask({
  name: 'badges.revoke',
  summary: 'Delete an award, which revokes it for all of its recipients',
  route: 'POST /api/v1/badges/revoke',
  needs: 'any',
  destructive: true,
  secrets: ['signed_event'],
  input: Revocation,
  output: Outcome,
  async plan(context, input) {
    await revocationIssue(context, input)
    return [`award ${input.award_event_id}`]
  },
  async run(context, input) {
    const ids = [input.award_event_id]
    const [award] = await withSource(context, context.actor.pubkey, source => findAwards(source, { ids }))
    if (!award) throw new Refusal('not-found', 'award_event_id: there is no such award, or it is revoked already')
    if (award.pubkey !== issuerOf(context, 'signed_event', input.signed_event)) {
      throw new Refusal('restricted', 'only the issuer of an award may revoke it')
    }
    const [deletion] = await carryOut(context, [await revocationIssue(context, input)])
    await settleRoles(context)
    return outcomeOf(context, await sendDeletion(context, deletion, ids))
  },
})

export const issuingActions = [createBadge, awardBadge, createAndAward, revokeAward]
