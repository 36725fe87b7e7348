export {
  NWCConnectionError,
  NWCDecryptionError,
  NWCError,
  NWCPublishError,
  NWCPublishTimeoutError,
  NWCReplyTimeoutError,
  NWCTimeoutError,
  NWCWalletError,
} from './errors.ts'
export { NWC, type NWCOptions } from './nwc.ts'
export type { PaymentStatus, UnsettledPayments } from './payer.ts'
export type * from './types.ts'
