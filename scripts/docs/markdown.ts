export function code(text: string): string {
  return `\`${text}\``
}

/** Plain text, in which only code spans keep their meaning. */
export function prose(text: string): string {
  return text.replace(/`[^`]*`|[<*]/g, match => (match.length > 1 ? match : `\\${match}`))
}

export function table(titles: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map(cell => cell.replaceAll('|', '\\|')).join(' | ')} |`
  return [titles, titles.map(() => '---'), ...rows].map(line).join('\n')
}

export function paragraphs(...blocks: (string | string[])[]): string {
  return blocks.flat().filter(Boolean).join('\n\n')
}
