/** A clock that moves only when told to. It starts far from zero, as the real one does. */
class VirtualClock {
  #nowMs = 5_000_000;
  #timers = new Set();

  nowMs = () => this.#nowMs;

  get timers() {
    return this.#timers.size;
  }

  setTimer(atMs, fire) {
    const timer = { atMs, fire };
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  /** Fires the next timer that is due by `endMs`, or else moves to `endMs` and says false. */
  step(endMs) {
    let next;
    for (const timer of this.#timers) if (timer.atMs <= endMs && (!next || timer.atMs < next.atMs)) next = timer;
    this.#nowMs = Math.max(this.#nowMs, next?.atMs ?? endMs);
    this.#timers.delete(next);
    next?.fire();
    return next !== undefined;
  }

  advance(ms) {
    const endMs = this.#nowMs + ms;
    while (this.step(endMs));
  }

  /** Lets time pass with no timer firing, as in a blocked event loop. */
  stall(ms) {
    this.#nowMs += ms;
  }
}

module.exports = { VirtualClock };
