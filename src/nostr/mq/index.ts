export { MQ_KIND, type MqMessage } from './message.ts'
export { receive, type MqReceiver, type ReceiveOptions } from './receive.ts'
export type { MqOptions, MqRelay } from './relays.ts'
export { send, type SendOptions } from './send.ts'
