const { calibrateKeys } = require("../../dist/lib/measure/calibration/keys/calibrate");
const { keyScoreOf } = require("../../dist/lib/measure/calibration/keys/score");
const { BUILT_IN_KEY_PROFILES } = require("../../dist/lib/profiles/shipped-key-profiles");
const { createDevice } = require("../../dist/lib/sim/devices/transport");
const { recordingOf } = require("./detect");
const { takeOf } = require("./room");

const RATE = 22_050;

/** Calibrates a simulated instrument in a simulated room, through a card that is 40 ms late and 80 ppm fast. */
function calibrateSimulated(
  address,
  { deadKeys = [], guess = BUILT_IN_KEY_PROFILES.get(address), mostKeys = 12, ...job } = {},
) {
  const score = keyScoreOf(guess, mostKeys);
  const device = createDevice({ address, keyed: { scatterMs: 0.8, deadKeys } });
  const onCard = (ms) => (ms + 40) * 1.00008;
  const notes = score.strikes.flatMap(({ sends, velocity, sendMs, endMs }) => {
    const { action } = device.receive([0x90, sends, velocity], sendMs);
    const damping = device.receive([0x80, sends, 0], endMs).action;
    return action ? { ...action, atMs: onCard(action.atMs), endMs: damping && onCard(damping.atMs) } : [];
  });
  const take = takeOf([notes], score.strikes.at(-1).endMs + 1500, { sampleRate: RATE });
  const recording = recordingOf(take, { rate: RATE });
  return {
    device,
    score,
    ...calibrateKeys({ score, recording, input: 0, at: "2025-03-14T09:26:53Z", ...job }, () => {}),
  };
}

module.exports = { calibrateSimulated };
