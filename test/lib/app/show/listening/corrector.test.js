const assert = require("node:assert/strict");
const { Corrector } = require("../../../../../dist/lib/app/show/listening/corrector");
const { seededNormal } = require("../../../../../dist/lib/base/random");
const { near } = require("../../../../support/midi");

/** Each instrument plays four notes a second, as late as its function of the time says. Gives each one's corrections. */
function run(corrector, lates, { seconds, fromMs = 0, scatterMs = 1, seed = 1 }) {
  const [normal, ids] = [seededNormal(seed), Object.keys(lates)];
  const paths = Object.fromEntries(ids.map((id) => [id, []]));
  for (let ms = fromMs; ms < fromMs + seconds * 1000; ms += 250) {
    for (const id of ids) corrector.add(id, ms, { ownMs: lates[id](ms) + scatterMs * normal(), blurMs: 0 });
    if (ms % 2000 > 0) continue;
    corrector.update(ms, true);
    for (const id of ids) paths[id].push(corrector.correctionOf(id));
  }
  return paths;
}

describe("the corrector", () => {
  const fresh = () => new Corrector(() => 0);

  it("moves nobody in an hour of scatter, whatever the card's latency does", () => {
    const card = (ms) => 80 + ms / 200_000;
    for (const seed of [1, 2, 3]) {
      const paths = run(fresh(), { a: card, b: card, c: card }, { seconds: 3600, scatterMs: 4, seed });
      assert.deepEqual([...new Set(Object.values(paths).flat())], [0]);
    }
  });

  it("follows a step at 3 ms a second, one way only, and leaves the other of two alone", () => {
    const { a, b } = run(fresh(), { a: () => 50, b: (ms) => (ms > 30_000 ? 80 : 50) }, { seconds: 200 });
    const steps = b.slice(1).map((ms, index) => ms - b[index]);
    assert.ok(steps.every((ms) => ms <= 0 && ms >= -6));
    near(b.at(-1), -30, 1);
    assert.ok(a.every((ms) => ms === 0));
  });

  it("keeps its corrections through a new stream with another latency", () => {
    const corrector = fresh();
    run(corrector, { a: () => 50, b: (ms) => (ms > 30_000 ? 30 : 50) }, { seconds: 90 });
    corrector.forgetNotes();
    const { a, b } = run(corrector, { a: () => 140, b: () => 120 }, { seconds: 60, fromMs: 90_000 });
    near(a.at(-1), 0, 1);
    near(b.at(-1), 20, 1);
  });
});
