import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { defineAction, defineQuery, type ChangeContext } from '../actions/define.ts'
import { done, Done, Id, pageOf, Paging, Reason, Text } from '../actions/fields.ts'
import { requireCapacity } from '../capacity.ts'
import { Position, RoleIds } from '../channels/fields.ts'
import { currentLayout, findCategory, requireRoles } from '../channels/find.ts'
import { retireGroup } from '../channels/store.ts'
import { childrenOf, lastPosition } from '../channels/tree.ts'
import { snapshot } from '../snapshots/names.ts'
import type { Category } from '../state/model.ts'

export const CategoryView = z.object({
  id: z.string(),
  name: z.string(),
  position: z.int(),
  roleIds: z.array(z.string()).describe('None means all members'),
})

const CategoryId = Id.describe('The id of the category')

const Fields = z.object({
  name: Text(100).trim().min(1).describe('The heading above its channels'),
  position: Position.optional(),
  roleIds: RoleIds.optional().describe('The roles that it is open to. None means all members'),
})

const listCategories = defineQuery({
  name: 'categories.list',
  summary: 'List the categories in their order',
  route: 'GET /api/admin/categories',
  needs: 'admin',
  input: z.object(Paging),
  output: z.array(CategoryView),
  run: ({ community }, paging) => pageOf([...community.layout.categories.values()], paging),
})

const createCategory = defineAction({
  name: 'categories.create',
  summary: 'Make a category, open to all members or to given roles',
  route: 'POST /api/admin/categories',
  needs: 'admin',
  creates: true,
  input: Fields,
  output: CategoryView,
  async run(context, { name, position, roleIds = [] }) {
    const layout = await currentLayout(context)
    requireCapacity('categories', layout.categories.size)
    requireRoles(layout, 'roleIds', roleIds)
    const category = { id: randomUUID(), name, position: position ?? lastPosition(layout.categories), roleIds }
    await storeCategory(context, category)
    context.outdate(snapshot.seats(category.id))
    return category
  },
})

const editCategory = defineAction({
  name: 'categories.edit',
  summary: 'Rename or move a category, or change who it is open to',
  route: 'PATCH /api/admin/categories/:id',
  needs: 'admin',
  input: z.object({ id: CategoryId, ...Fields.partial().shape, reason: Reason }),
  output: CategoryView,
  async run(context, input) {
    const layout = await currentLayout(context)
    const before = findCategory(layout, input.id)
    const { id, name = before.name, position = before.position, roleIds = before.roleIds } = input
    requireRoles(layout, 'roleIds', roleIds, before.roleIds)
    const category = { id, name, position, roleIds }
    await storeCategory(context, category)
    // Their `private` flag follows the gate.
    if (input.roleIds) for (const child of childrenOf(layout, id)) context.outdate(snapshot.metadata(child.id))
    return category
  },
})

export const deleteCategory = defineAction({
  name: 'categories.delete',
  summary: 'Delete a category; its channels stay, and keep its gate',
  route: 'DELETE /api/admin/categories/:id',
  needs: 'admin',
  destructive: true,
  input: z.object({ id: CategoryId, reason: Reason }),
  output: Done,
  async run(context, { id }) {
    const layout = await currentLayout(context)
    await retireGroup(context, layout, findCategory(layout, id).id)
    return done
  },
})

export async function storeCategory(context: ChangeContext, { id, name, position, roleIds }: Category): Promise<void> {
  const columns = { name, position, role_ids: JSON.stringify(roleIds) }
  await context.db
    .insertInto('categories')
    .values({ ...columns, community_id: context.community.id, id, deleted: 0 })
    .onConflict(conflict => conflict.columns(['community_id', 'id']).doUpdateSet(columns))
    .execute()
  context.changed('layout')
  context.outdate(snapshot.metadata(id))
}

export const categoryActions = [listCategories, createCategory, editCategory, deleteCategory]
