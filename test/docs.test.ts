import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const ROOT = new URL('../', import.meta.url)
const pagesIn = (folder: string) =>
  readdirSync(new URL(folder, ROOT)).flatMap(name => (name.endsWith('.md') ? [folder + name] : []))

function anchorsOf(page: URL): string[] {
  const headings = readFileSync(page, 'utf8').match(/^#+ .*/gm) ?? []
  return headings.map(heading =>
    heading
      .replace(/^#+ /, '')
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )
}

test('every link between the docs leads somewhere', () => {
  const broken = [...pagesIn('./'), ...pagesIn('docs/')].flatMap(page => {
    const url = new URL(page, ROOT)
    const links = [...readFileSync(url, 'utf8').matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(
      ([, link]) => new URL(link!, url),
    )
    const isBroken = (link: URL) =>
      !existsSync(link) || (link.hash !== '' && !anchorsOf(link).includes(link.hash.slice(1)))
    return links.filter(isBroken).map(link => `${page}: ${link.href.slice(ROOT.href.length)}`)
  })
  expect(broken).toEqual([])
})

test('the README names every page', () => {
  const readme = readFileSync(new URL('README.md', ROOT), 'utf8')
  expect(pagesIn('docs/').filter(page => !readme.includes(`(${page})`))).toEqual([])
})
