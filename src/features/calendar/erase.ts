import type { ChangeContext } from '../../community/actions/define.ts'
import { putRule } from '../../community/rules/change.ts'

/** An event on a gateway's upstream cannot be deleted from here, so a rule hides it. */
export async function erase(context: ChangeContext, id: string): Promise<void> {
  if ((await context.writer.remove(context.community.id, [id])) > 0) return
  await putRule(context, { effect: 'deny', type: 'event', value: id, reason: 'removed from the calendar' })
}
