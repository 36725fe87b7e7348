export function formatSats(amount: number): string {
  return `${amount.toLocaleString()} ${amount === 1 ? 'sat' : 'sats'}`
}
