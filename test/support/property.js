const fc = require("fast-check");

/** A seeded property test: the same cases on every run. */
function forAll(arbitrary, check, numRuns = 200) {
  fc.assert(
    fc.property(arbitrary, (value) => void check(value)),
    { seed: 2024, numRuns },
  );
}

module.exports = { fc, forAll };
