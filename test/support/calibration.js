const { scoreOf } = require("../../dist/lib/measure/calibration/score");
const { MECHBASS, panMs } = require("../../dist/lib/profiles/string-profile");
const { seededNormal } = require("../../dist/lib/base/random");

const PLAN = {
  pattern: "moves",
  string: 1,
  moves: "quick",
  part: 1,
  parts: 1,
  count: 16,
  allowPercent: 40,
  restMs: 120,
};

const score = (plan = {}, instrument = MECHBASS) => scoreOf(instrument, { ...PLAN, ...plan });

/** Every move of MechBass, `rounds` times. `change` gives a move's true time from the profile's. */
function everyMove(rounds, scatterMs, change = (ms) => ms) {
  const normal = seededNormal(5);
  const frets = Array.from({ length: 14 }, (_, fret) => fret);
  return Array.from({ length: rounds }).flatMap(() =>
    frets.flatMap((from) =>
      frets.map((to) => ({ from, to, ms: change(panMs(MECHBASS, from, to), from, to) + scatterMs * normal() })),
    ),
  );
}

const tidyCsv = (moves) => ["from,to,ms", ...moves.map(({ from, to, ms }) => `${from},${to},${ms}`)].join("\n");

module.exports = { score, everyMove, tidyCsv };
