import type { Page } from 'playwright-core'

/** The steps that the console's tests share. */
export function driving(page: Page) {
  const dialog = page.getByRole('dialog')
  const nav = page.getByRole('navigation', { name: 'Console' })
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click()
  return {
    dialog,
    nav,
    press,
    see: (text: string | RegExp) => page.getByText(text).first().waitFor(),
    go: (name: string) => nav.getByRole('link', { name }).click(),
    async submit(name: string) {
      const button = dialog.getByRole('button', { name, exact: true })
      await button.click()
      await button.waitFor({ state: 'detached' })
    },
    async choose(of: string, name: string) {
      await press(`More for ${of}`)
      await page.getByRole('menuitem', { name, exact: true }).click()
    },
  }
}
