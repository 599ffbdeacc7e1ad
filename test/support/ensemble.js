const { readFileSync } = require("node:fs");
const { songFile } = require("./midi");

/** The shipped flow. `change` may edit its nodes, which it finds by name or by what a port simulates. */
function ensemble(change = () => {}) {
  const nodes = JSON.parse(readFileSync(`${__dirname}/../../flows/ensemble.json`, "utf8"));
  const find = (name) => nodes.find((node) => node.name === name || node.address === name);
  change(find, nodes);
  return { nodes, id: (name) => find(name).id };
}

/** Hayward's straddle pattern: G2 to G2, then out to each fret in turn and back. That is 27 intervals. */
const STRADDLE = [43, ...Array.from({ length: 13 }, (_, index) => [44 + index, 43]).flat()];

/** The pattern on the bass with a hi-hat on each note, 0.8 s apart. */
function straddleSong(repeats) {
  const notes = Array.from({ length: repeats }, () => STRADDLE).flat();
  const rows = notes.flatMap((note, index) => [
    [index * 800, 0x90, note, 100],
    [index * 800, 0x99, 42, 100],
    [index * 800 + 200, 0x80, note, 0],
    [index * 800 + 200, 0x89, 42, 0],
  ]);
  return { file: songFile([[0, 0xc0, 33], ...rows]), durationMs: notes.length * 800 };
}

/** Plays the pattern on the top string, and gives how much later than the drum each bass note sounded. */
async function playStraddle(load, { repeats = 1, compensate = true, device } = {}) {
  const { nodes, id } = ensemble((find, all) => {
    find("MechBass").stringsOff = "2-4";
    find("mechbass").scatterMs = 0;
    // Without compensation, the notes go straight to the robot's top string, as in the paper's figure 2.
    if (!compensate) all.find((node) => node.key === "bass").wires = [[find("Bass out").id]];
  });
  const flow = await load(nodes, { device });
  const { file, durationMs } = straddleSong(repeats);
  await flow.send(id("Song"), { payload: file });
  await flow.advance(durationMs + 6000);
  const drums = flow.strikes("drumbot");
  const gapsMs = flow.strikes("mechbass").map(({ soundsAtMs }, index) => soundsAtMs - drums[index].soundsAtMs);
  return { flow, gapsMs, verdict: flow.received(id("Verdict"))[0] };
}

module.exports = { ensemble, STRADDLE, playStraddle };
