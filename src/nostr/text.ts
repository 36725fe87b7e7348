/** Text as people's editors save it: UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder('utf-16le').decode(bytes)
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder('utf-16be').decode(bytes)
  const text = new TextDecoder().decode(bytes)
  // One valid sequence shows that it is UTF-8, whatever stray bytes it has besides.
  if (!text.includes('\ufffd') || /[\u0080-\ufffc]/.test(text)) return text
  // Unless it streams, Node 20 reads this encoding as Latin-1 and loses € and curly quotes.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true })
}
