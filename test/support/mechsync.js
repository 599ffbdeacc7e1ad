const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { importMechSync } = require("../../dist/lib/app/import/import");
const { scratchFolder } = require("./scratch");

/** Imports a configuration's text, or a list of nodes, which is written one to a line. */
function imported(config, folder = scratchFolder()) {
  const text = Array.isArray(config) ? config.map((node) => `- ${JSON.stringify(node)}\n`).join("") : config;
  writeFileSync(join(folder, "stage.yml"), text);
  return importMechSync("stage.yml", folder);
}

/** Every type, listed out of order, with paths that merge and split. */
const BAND = `---
# Outputs first, which MechSync itself could not pad.
- name: To bass
  type: Output

- name: Bass wait
  type: DelayNode
  is_total: true
  duration: 2.5
  next: To bass

- name: Bass
  type: MechBass
  next: Bass wait

- name: Keys
  type: Input
  next: Watch

- name: Watch
  type: DebugNode
  next: Bass

- name: Pads
  type: Input
  next: Drums

- name: Drums
  type: DrumBot
  arms:
    - 42: 42 # hi-hat
      57: 49
    - 38: 39
      45: 47
  next: [Drum wait, Lamp lag]

- name: Drum wait
  type: DelayNode
  is_total: true
  duration: 2.5
  next: To drums

- name: To drums
  type: Output

- name: Lamp lag
  type: DelayNode
  duration: 1.001
  next: To lamps

- name: To lamps
  type: Output

- name: Guitar
  type: Input
  next: Octave down

- name: Octave down
  type: PyNode
  source: down.py
  duration: 0.5
  next: Bass
`;

const DOWN_PY =
  "def call(i: int, c: int, n: int, v: int) -> (int, int, int, int, float):\n    return (i, c, n - 12, v, 0.0)\n";

module.exports = { imported, BAND, DOWN_PY };
