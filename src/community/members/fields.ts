import { unixNow } from '../../nostr/time.ts'
import { UnixTime } from '../actions/fields.ts'

export const FutureTime = UnixTime.refine(time => time > unixNow(), 'is in the past')
