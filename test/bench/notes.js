const { seededNormal } = require("../../dist/lib/base/random");

const DELAY_MS = 200;

const nowMs = () => Number(process.hrtime.bigint()) / 1e6;

/** Each note carries its own number, so a lost or reordered one cannot be mistaken for another. */
const bytesOf = (number) => [0x90, number & 127, (number >> 7) + 1];
const numberOf = ([, low, high]) => low + ((high - 1) << 7);

/** Uneven gaps of about 10 ms, so that notes fall on no grid that a timer or the stall might share. */
function gapsMs(count) {
  const normal = seededNormal(1);
  return Array.from({ length: count }, () => Math.max(3, 10 + 3 * normal()));
}

module.exports = { DELAY_MS, nowMs, bytesOf, numberOf, gapsMs };
