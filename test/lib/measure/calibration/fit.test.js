const assert = require("node:assert/strict");
const { fitMoves } = require("../../../../dist/lib/measure/calibration/fit");
const { importMoves } = require("../../../../dist/lib/measure/calibration/import");
const { curveMs, MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { everyMove } = require("../../../support/calibration");
const { near } = require("../../../support/midi");
const { fc, forAll } = require("../../../support/property");

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

describe("fitting move times", () => {
  it("recovers any curve from exact times", () => {
    const curves = fc.record({
      scaleMs: fc.integer({ min: 50, max: 2000 }),
      exponent: fc.integer({ min: 20, max: 140 }).map((hundredths) => hundredths / 100),
      squareMs: fc.integer({ min: 0, max: 500 }),
    });
    forAll(
      curves,
      (pan) => {
        const fit = fitMoves(everyMove(1, 0, (_, from, to) => curveMs(pan, from, to)).slice(0, 28));
        near(fit.pan.exponent, pan.exponent, 1e-4);
        near(curveMs(fit.pan, 5, 9), curveMs(pan, 5, 9), 0.01);
      },
      20,
    );
  });

  it("keeps the square term from going negative, which a profile cannot hold", () => {
    assert.equal(fitMoves(everyMove(2, 0, (ms) => Math.min(ms, 330))).pan.squareMs, 0);
  });

  it("corrects moves that really differ, and the more fully the more trials there are", () => {
    const uphill = (ms, from, to) => ms + 4 * Math.sign(to - from);
    const kept = (rounds) => {
      const { corrections } = fitMoves(everyMove(rounds, 4, uphill));
      return corrections.reduce((sum, { from, to, ms }) => sum + ms * Math.sign(to - from), 0) / 182 / 4;
    };
    assert.equal(kept(1), 0);
    near(kept(2), 2 / 3, 0.12);
    near(kept(20), 20 / 21, 0.05);
  });

  it("does not take scatter for a move's character, and holds trials out truly", () => {
    const { corrections, scatterMs, trials } = fitMoves(everyMove(3, 4));
    // Unshrunk, they would be 4 / √3 ms.
    assert.ok(rms([0, ...corrections.map(({ ms }) => ms)]) < 0.8);
    near(scatterMs, 4, 0.3);
    // Errors on trials that the fit had seen would be well under the scatter.
    const varied = fitMoves(everyMove(2, 2, (ms, from, to) => ms + 8 * Math.sign(to - from)));
    assert.ok(rms(varied.trials.map(({ errorMs }) => errorMs)) > 2.4);
    assert.equal(trials.length, 3 * 196);
  });

  it("leaves out a wrong detection, but keeps a fret that always sticks", () => {
    const moves = everyMove(3, 2, (ms, from, to) => ms + (from === 2 && to === 9 ? 60 : 0));
    moves[13].ms += 150;
    const { outliers, corrections } = fitMoves(moves);
    assert.deepEqual(outliers, [moves[13]]);
    near(corrections.find(({ from, to }) => from === 2 && to === 9).ms, 57, 5);
  });

  it("refuses too few lengths of move", () => {
    assert.throws(() => fitMoves(everyMove(1, 0).slice(0, 3)), /at least 4 different lengths, but there are 2/);
  });
});

describe("importing move times", () => {
  const read = (text, notes = []) =>
    importMoves(text, MECHBASS, notes).moves.map(({ from, to, ms }) => [from, to, Number(ms.toFixed(6))]);
  const MOVES = [
    [0, 1, 112.5],
    [13, 0, 401],
  ];

  for (const [name, text] of Object.entries({
    "frets and ms": "from,to,ms\n0,1,112.5\n13,0,401\n",
    "a title, semicolons and decimal commas":
      "\uFEFFTop string\r\n\r\nFrom;To;Time (s)\r\n0;1;0,1125\r\n13;0;0,401\r\n",
    "the notes of the lowest string": "from\tto\tms\n28\t29\t112.5\n41\t28\t401\n",
    "Hayward's layout": "first,second,trial_0,distance,average\n43,44,0.1125,0.05,9\n56,43,0.401,0.5,9\n",
  }))
    it(`reads ${name}`, () => assert.deepEqual(read(text), MOVES));

  it("says so when it guesses a unit", () => {
    const notes = [];
    assert.deepEqual(read("from,to,time\n0,1,0.1125\n13,0,0.401\n", notes), MOVES);
    assert.match(notes[0], /taken as s/);
  });

  for (const [text, error] of [
    ["a,b\n1,2\n", /does not hold move times/],
    ["from,to,measure,latency\n0,1,drum after string,3\n0,1,string latency,512\n", /of a straddle test/],
    ["from,to,ms\n0,1,100\n0,2,slow\n", /Line 3: "slow" under "ms" is not a number/],
    ["from,to,ms\n0,1.5,100\n", /Line 2: "to" must be a fret/],
    ["from,to,ms\n0,20,100\n", /neither frets of MechBass nor/],
    ["from,to,ms\n44,45,100\n", /more than one string/],
    ["from,to,s\n0,1,100\n", /Line 2: a move of 100000 ms/],
    [`from,to,ms\n${"0,1,100\n".repeat(50_001)}`, /more than 50000 times/],
  ])
    it(`refuses with ${error}`, () => assert.throws(() => read(text), error));
});
