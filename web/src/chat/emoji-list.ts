export interface EmojiChoice {
  name: string
  /** The character, or `:name:` for one of the community's own. */
  text: string
  url?: string
}

// The common ones. Any other can be typed with the system's own picker.
const COMMON = `👍 thumbs_up ❤️ heart 😂 joy 🎉 party 🔥 fire 👀 eyes 🙏 thanks ✅ check 😀 grin 😄 smile 😅 sweat_smile
🤣 rofl 🙂 slight_smile 🙃 upside_down 😉 wink 😊 blush 😍 heart_eyes 🥰 adore 😘 kiss 😋 yum 😜 tongue 🤗 hug
🤔 thinking 🤨 raised_brow 😐 neutral 🙄 eye_roll 😬 grimace 😌 relieved 😴 sleeping 🤯 mind_blown 🥳 celebrate 😎 cool
🤓 nerd 😕 confused 😮 surprised 😳 flushed 🥺 pleading 😢 cry 😭 sob 😱 scream 😤 huff 😡 angry 💀 skull 🤖 robot
👻 ghost 🙈 see_no_evil 👎 thumbs_down 👋 wave 👏 clap 🙌 raised_hands 🤝 handshake 💪 strong 🤞 fingers_crossed
✌️ peace 👌 ok 🤙 call_me 🫡 salute 🤷 shrug 🤦 facepalm 🧠 brain 💜 purple_heart 💚 green_heart 💔 broken_heart
💯 hundred ✨ sparkles ⭐ star ⚡ zap 💡 idea 🚀 rocket 🎯 target 🏆 trophy 🎁 gift 🎂 cake 🎵 music 🎨 art 🎲 dice
🎮 game 📷 camera 📚 books 📝 memo 📌 pin 📣 megaphone 🔔 bell 🔑 key 🔒 lock 🔨 hammer 🛠️ tools 🐛 bug 💰 money
⏳ hourglass ❌ cross ❓ question ⚠️ warning ☕ coffee 🍵 tea 🍺 beer 🍕 pizza 🍿 popcorn 🌱 seedling 🌳 tree
🌻 sunflower 🌈 rainbow ☀️ sun 🌙 moon ❄️ snow 🌍 earth 🐶 dog 🐱 cat 🦊 fox 🐝 bee`

const STANDARD = [...COMMON.matchAll(/(\S+) (\w+)/g)].map(([, text = '', name = '']) => ({ name, text }))

export function findEmojis(custom: readonly { name: string; url: string }[], search: string): EmojiChoice[] {
  const own = custom.map(({ name, url }) => ({ name, url, text: `:${name}:` }))
  return [...own, ...STANDARD].filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()))
}
