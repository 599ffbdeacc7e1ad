/** The closed loop, on a virtual clock: simulated robots, heard through a simulated room in which visitors talk. */
const { gapsMs, listenedShow, talk, trio, trioSong } = require("../support/listened-show");
const { VirtualFlow } = require("../support/virtual-flow");

const [DRIFT_MS, DRIFTING_MS, HOUR_MS] = [40, 600_000, 3_600_000];
const [WITHIN_MS, TARGET_SHARE, MOST_MOVE_MS] = [5, 0.95, 1];
const ROBOTS = ["mechbass", "drumbot", "glockenspiel"];

/** With no correction, there is no need to listen. */
async function playing(band, listens, play) {
  const show = await listenedShow((nodes, options) => new VirtualFlow().load(nodes, options), band, {
    song: trioSong(),
    listens,
  });
  show.gallery.noise = talk(0.004);
  await show.ask("play");
  await show.flow.finishWork();
  const figure = await play(show);
  const faults = show.everFaults();
  await show.flow.unload();
  if (faults.length > 0) console.log(`  It told of: ${faults.join(" ")}`);
  return figure;
}

/** The first robot slows and the last quickens, by half of `driftMs` each. Gives the share of notes that are together. */
function togetherShare(band, driftMs, corrects) {
  return playing(band, corrects, async ({ flow, robots }) => {
    const startMs = flow.clock.nowMs();
    const halfMs = (ms) => (driftMs / 2) * Math.min(1, (ms - startMs) / DRIFTING_MS);
    robots[ROBOTS[0]].lateMs = halfMs;
    robots[ROBOTS[2]].lateMs = (ms) => -halfMs(ms);
    await flow.advance(DRIFTING_MS);
    const gaps = gapsMs(flow, ROBOTS);
    return gaps.filter((ms) => ms <= WITHIN_MS).length / gaps.length;
  });
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function compare(name, band) {
  const [corrected, left, still] = [
    await togetherShare(band, DRIFT_MS, true),
    await togetherShare(band, DRIFT_MS, false),
    await togetherShare(band, 0, false),
  ];
  console.log(`  ${name}: ${percent(corrected)} corrected, ${percent(left)} not, and ${percent(still)} with no drift`);
  return corrected;
}

async function furthestMoveMs({ flow, listening }) {
  let mostMs = 0;
  for (let ms = 0; ms < HOUR_MS; ms += 10_000) {
    await flow.advance(10_000);
    mostMs = Math.max(mostMs, ...listening().members.map(({ correctionMs }) => Math.abs(correctionMs)));
  }
  if (listening().members.some(({ status }) => status.startsWith("Not yet"))) throw new Error("It was not listening.");
  return mostMs;
}

module.exports = async function benchDrift(verdict) {
  console.log(
    `\nNotes within ${WITHIN_MS} ms of both other robots', as they drift ${DRIFT_MS} ms apart in ten minutes`,
  );
  const share = await compare("robots that scatter by 0.5 ms", trio(0.5));
  await compare("MechBass's own scatter of 3.9 ms", trio());
  verdict(share >= TARGET_SHARE, `${percent(share)} of steady robots' notes; the target is ${percent(TARGET_SHARE)}`);
  const movedMs = await playing(trio(), true, furthestMoveMs);
  verdict(
    movedMs < MOST_MOVE_MS,
    `with no drift, an hour moves a robot ${movedMs.toFixed(1)} ms; the limit is ${MOST_MOVE_MS}`,
  );
};
