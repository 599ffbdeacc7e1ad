const assert = require("node:assert/strict");
const { tukey } = require("../../../../dist/lib/measure/stats/tukey");
const { near } = require("../../../support/midi");
const { assertFigures, experiment, resultsOf } = require("../../../support/statistics");

const modelsOf = async (rows, options) => (await resultsOf(rows, options)).models[0];
const withGap = () => experiment().filter(({ device, interval }) => device !== "c" || interval !== "3ms");

describe("the repeated-measures ANOVA", () => {
  it("matches R's aov on the trials' means", async () => {
    assertFigures((await modelsOf(experiment())).anova.effects, [
      { effect: "device", df: [2, 10], F: 30.67467552, p: 5.408164127e-5, ges: 0.3191349683 },
      { effect: "interval", df: [1, 5], F: 2.4171999315, p: 0.18072759455, ges: 0.06938441703 },
      { effect: "device:interval", df: [2, 10], F: 0.33653412497, p: 0.72202721437, ges: 0.01018418215 },
    ]);
  });

  it("leaves out a trial that lacks a condition", async () => {
    const { anova } = await modelsOf([...experiment(), { trial: 7, device: "a", interval: "2ms", latency: 9 }]);
    assertFigures(anova, { trials: 6, trialsLeftOut: 1, effects: { 0: { F: 30.67467552 } } });
  });

  it("says that it needs every condition", async () => {
    assert.match((await modelsOf(withGap())).anova.reason, /every combination of the factors, and 5 of 6/);
  });
});

describe("the mixed model", () => {
  // From nlme's lme and anova, and multcomp's glht. The contrast is c less b.
  const DESIGNS = {
    "crossed with trials": {
      rows: experiment(),
      fit: { logLik: 78.1557479, trialSd: 0.0731245, deviceSd: { a: 0.0501129, b: 0.095233, c: 0.1865377 } },
      tests: [
        [8.42148, 97],
        [10.041785, 97],
        [0.367239, 97],
      ],
      contrast: { estimate: 0.1031618, se: 0.0345267, p: 0.0073 },
    },
    unbalanced: {
      rows: experiment().filter((_, i) => i % 7 && i % 5),
      fit: { logLik: 42.5973467, trialSd: 0.0789436, deviceSd: { a: 0.0484305, b: 0.109387, c: 0.2059741 } },
      tests: [
        [4.764502, 63],
        [2.788206, 63],
        [0.163011, 63],
      ],
      contrast: { estimate: 0.0722555, se: 0.0454836, p: 0.2389 },
    },
    "with a condition missing": {
      rows: withGap(),
      fit: { logLik: 78.2293321, trialSd: 0.0743736, deviceSd: { a: 0.0502893, b: 0.0950023, c: 0.1552317 } },
      tests: [
        [4.103161, 80],
        [9.096514, 80],
        [0.677046, 80],
      ],
      contrast: { estimate: 0.0953581, se: 0.0405227, p: 0.0437 },
    },
    "with trials nested in devices": {
      rows: experiment().map((row) => ({ ...row, trial: row.device + row.trial })),
      fit: { logLik: 74.0650274, trialSd: 0.0678285, deviceSd: { a: 0.049575, b: 0.0930564, c: 0.193712 } },
      tests: [
        [3.199712, 15],
        [10.174931, 87],
        [0.379761, 87],
      ],
      contrast: { estimate: 0.1031618, se: 0.0527879, p: 0.1226 },
    },
    "with one value per cell": {
      rows: experiment({ each: 1, trials: 10 }),
      fit: { logLik: 36.4108123, trialSd: 0.1255636, deviceSd: { a: 0.0360379, b: 0.1041979, c: 0.1456886 } },
      tests: [
        [10.342896, 45],
        [0.275504, 45],
        [0.440933, 45],
      ],
      contrast: { estimate: 0.0796865, se: 0.0393233, p: 0.1005 },
    },
  };

  for (const [name, { rows, fit, tests, contrast }] of Object.entries(DESIGNS)) {
    it(`matches R on a design ${name}`, async () => {
      const { mixedModel } = await modelsOf(rows);
      const { p, ...sizes } = contrast;
      assertFigures(mixedModel, fit, 4);
      assertFigures(
        mixedModel.effects.map(({ F, df }) => [F, df[1]]),
        tests,
        4,
      );
      assertFigures(mixedModel.additiveTukey[2], { contrast: "c - b", ...sizes }, 4);
      near(mixedModel.additiveTukey[2].p, p, 0.005);
    });
  }

  it("puts the trials' variance at zero when they are all alike, and gives each device its own sample SD", async () => {
    const rows = [1, 2, 3].flatMap((trial) =>
      [1, 3].flatMap((size) => [-size, size].map((off) => ({ trial, device: `d${size}`, latency: 10 + off }))),
    );
    assertFigures((await modelsOf(rows)).mixedModel, { trialSd: 0, deviceSd: { d1: 1.2 ** 0.5, d3: 3 * 1.2 ** 0.5 } });
  });

  it("gives the same tests in any order, unit and offset", async () => {
    const changed = experiment()
      .reverse()
      .map((row) => ({ ...row, latency: 1e6 + row.latency / 10 }));
    const [plain, other] = [await modelsOf(experiment()), await modelsOf(changed)];
    assertFigures(other.mixedModel.effects, plain.mixedModel.effects, 4);
    assertFigures(other.anova, plain.anova, 4);
  });

  it("gives the variances to the factor that is asked for", async () => {
    const fitted = async (varianceBy) => (await modelsOf(experiment(), { varianceBy })).mixedModel;
    assert.deepEqual(Object.keys((await fitted("Interval")).deviceSd), ["2ms", "3ms"]);
    assert.equal((await fitted("baud")).reason, '"baud" is not a factor with two or more levels');
  });

  it("names a device that has no variance", async () => {
    const rows = experiment().map((row) => (row.device === "b" ? { ...row, latency: 1 } : row));
    assert.equal((await modelsOf(rows)).mixedModel.reason, 'the values for device "b" have no variance');
  });

  it("has Tukey p-values that match R's ptukey for equal groups", () => {
    const covariance = [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 1 : 0.5)));
    near(tukey([..."abcd"], [2, 0, 0], covariance, 1)[0].p, 0.187912, 0.003);
  });
});
