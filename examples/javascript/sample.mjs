// Retries a request, with a longer pause after each failure.
import { setTimeout as sleep } from "node:timers/promises"

const defaults = { attempts: 3, pause: 1_000 }

export class Retrier {
  #failures = []
  static from = (options) => new Retrier(options)

  constructor({ attempts, pause, ...rest } = defaults) {
    Object.assign(this, { attempts, pause }, rest)
  }

  get report() {
    return this.#failures.map(({ message }, index) => `${index + 1}: ${message.replace(/\s+/g, " ")}`)
  }

  *pauses() {
    for (let attempt = 0; attempt < this.attempts; attempt++) yield this.pause * 2 ** attempt / 2
  }

  async run(request) {
    for (const pause of this.pauses()) {
      try {
        return await request()
      } catch (error) {
        this.#failures.push(error?.cause ?? error)
        await sleep(pause)
      }
    }
  }
}

export default async (url) => Retrier.from().run(() => fetch(url))
