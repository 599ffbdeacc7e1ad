/** How long opening a song of the largest size holds the event loop: in steps, as the player does, and in one go. */
const { inTurns } = require("../../dist/lib/base/jobs/steps");
const { readingSong, readSong, SONG_LIMIT_BYTES } = require("../../dist/lib/midi/file/read");
const { findRoles } = require("../../dist/lib/midi/parts/roles");
const { longSong } = require("../support/midi");

const ROUNDS = 5;

async function longestHoldMs(open) {
  let [lastMs, longestMs] = [performance.now(), 0];
  const look = () => {
    longestMs = Math.max(longestMs, performance.now() - lastMs);
    lastMs = performance.now();
  };
  const timer = setInterval(look, 1);
  findRoles(await open());
  clearInterval(timer);
  look();
  return longestMs;
}

async function medianOf(open) {
  const holdsMs = [];
  while (holdsMs.length < ROUNDS) holdsMs.push(await longestHoldMs(open));
  return holdsMs.sort((a, b) => a - b)[ROUNDS >> 1];
}

module.exports = async (verdict) => {
  const bytes = longSong(SONG_LIMIT_BYTES);
  const steppedMs = await medianOf(() => inTurns(readingSong("long.mid", bytes)));
  const wholeMs = await medianOf(() => readSong("long.mid", bytes));
  console.log(`Opening a song of 4 MB: the longest hold of the event loop, median of ${ROUNDS}`);
  console.log(`  in steps ${steppedMs.toFixed(0)} ms, in one go ${wholeMs.toFixed(0)} ms`);
  verdict(
    steppedMs < wholeMs / 3,
    `in steps it is ${(steppedMs / wholeMs).toFixed(2)} of that in one go, under a third`,
  );
};
