/** The statistics as latency-stats runs them, but in this thread. */
const assert = require("node:assert/strict");
const { seededNormal } = require("../../dist/lib/base/random");
const { analyseInputs } = require("../../dist/lib/measure/stats/job");
const { pack } = require("../../dist/lib/measure/table/input");

const OPTIONS = { groupBy: [], criterionMs: 1, models: true, varianceBy: "", seed: 1 };

/** Gives `{ table, results }`, or throws what the node would tell a Catch node. */
async function analysed(payload, { factors = {}, simulated = false, ...options } = {}) {
  const job = {
    inputs: [{ packed: await pack(payload), factors, simulated }],
    reading: { valueColumns: [], decimal: "auto" },
    options: { ...OPTIONS, ...options },
  };
  const outcome = await analyseInputs(job, () => {});
  if (!outcome.analysed) throw new Error(outcome.problems[0]);
  return outcome.analysed;
}

const resultsOf = async (payload, options) => (await analysed(payload, options)).results;

/** Each figure in `expected`, however deep, matches to so many significant digits. Anything else is equal. */
function assertFigures(actual, expected, digits = 6, path = "result") {
  if (typeof expected === "number") {
    const isClose = typeof actual === "number" && Math.abs(actual - expected) <= Math.abs(expected) * 10 ** -digits;
    assert.ok(isClose, `${path} is ${actual}, and not ${expected}`);
  } else if (typeof expected === "object" && expected !== null) {
    if (Array.isArray(expected)) assert.equal(actual?.length, expected.length, `the length of ${path}`);
    for (const key of Object.keys(expected)) assertFigures(actual?.[key], expected[key], digits, `${path}.${key}`);
  } else assert.equal(actual, expected, `${path} is ${actual}, and not ${expected}`);
}

function assertFinite(value, path = "result") {
  if (typeof value === "number") assert.ok(Number.isFinite(value), `${path} is ${value}`);
  else if (typeof value === "string") assert.doesNotMatch(value, /NaN|Infinity|undefined/, path);
  else for (const [key, part] of Object.entries(value ?? {})) assertFinite(part, `${path}.${key}`);
}

/** Rows for devices at two intervals. Each device is later and less steady than the last, and each trial has an offset. */
function experiment({ devices = "abc", trials = 6, each = 3, trialSd = 0.1, seed = 1 } = {}) {
  const normal = seededNormal(seed);
  return Array.from({ length: trials }, (_, trial) => {
    const offset = trialSd * normal();
    return [...devices].flatMap((device, place) =>
      ["2ms", "3ms"].flatMap((interval, slower) =>
        Array.from({ length: each }, () => {
          const latency = 2 + 0.05 * place + 0.03 * slower + offset + 0.05 * (place + 1) * normal();
          return { trial: trial + 1, device, interval, latency: Number(latency.toFixed(6)) };
        }),
      ),
    );
  }).flat();
}

const csvOf = (rows) => `${[Object.keys(rows[0]), ...rows.map(Object.values)].join("\n")}\n`;

module.exports = { OPTIONS, analysed, resultsOf, assertFigures, assertFinite, experiment, csvOf };
