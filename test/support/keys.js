const assert = require("node:assert/strict");
const { parse } = require("../../dist/lib/base/schema");
const { STORED_KEY_PROFILE } = require("../../dist/lib/profiles/key-profile-schema");

const SLACK_MS = 0.001;

const keyProfile = (fields) =>
  parse(STORED_KEY_PROFILE, { keys: [{ from: 60, to: 72 }], latency: [{ velocity: 64, ms: 10 }], ...fields });

/** The first limit that pulses `{ note, sendMs, endMs }` break, worked out the slow way. */
function brokenLimit(pulses, { shortestMs, longestMs, gapMs, mostAtOnce, duty }, slackMs = SLACK_MS) {
  for (const pulse of pulses) {
    const { note, sendMs, endMs } = pulse;
    if (endMs - sendMs < shortestMs - slackMs) return "shortest";
    if (!(endMs - sendMs <= longestMs + slackMs)) return "longest";
    const own = pulses.filter((other) => other.note === note);
    if (own.some((other) => other !== pulse && other.sendMs >= sendMs && other.sendMs < endMs + gapMs - slackMs))
      return "gap";
    const atMs = sendMs + slackMs;
    if (pulses.filter((other) => other.sendMs <= atMs && other.endMs > atMs).length > mostAtOnce) return "at once";
    const within = (other) => Math.max(0, Math.min(other.endMs, sendMs + 10_000) - Math.max(other.sendMs, sendMs));
    if (own.reduce((sum, other) => sum + within(other), 0) > duty * 10_000 + 100 * slackMs) return "duty";
  }
  return undefined;
}

/** What a device's coils did, from what it was sent. It fails if one is struck while it is on. */
function pulsesOf(wire = []) {
  const [pulses, on] = [[], new Map()];
  for (const { bytes, atMs, soundsAtMs } of wire) {
    const [type, note] = [bytes[0] >> 4, bytes[1]];
    if (type === 9) {
      assert.ok(!on.has(note), `note ${note} is struck while it is on`);
      pulses.push({ note, velocity: bytes[2], sendMs: atMs, endMs: Infinity, soundsAtMs });
      on.set(note, pulses.at(-1));
    } else if (type === 8 && on.has(note)) {
      on.get(note).endMs = atMs;
      on.delete(note);
    }
  }
  return pulses;
}

module.exports = { keyProfile, brokenLimit, pulsesOf };
