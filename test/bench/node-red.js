/** Node-RED for a benchmark, and what it costs. */
const { spawn } = require("node:child_process");
const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { followNodeRed, freePort, TUTTI } = require("../support/processes");

/** Starts it with the benchmarks' own nodes. Nodes that have wires but no tab are given one. `through` is a command to run it with. */
async function startBench(folder, nodes, { env, settings, through = [] } = {}) {
  const all = { nodesDir: join(__dirname, "nodes"), ...settings };
  writeFileSync(join(folder, "settings.js"), `module.exports = ${JSON.stringify(all)};`);
  const placed = nodes.map((node) => (node.wires ? { z: "bench", x: 0, y: 0, ...node } : node));
  writeFileSync(join(folder, "flows.json"), JSON.stringify([{ id: "bench", type: "tab" }, ...placed]));
  const port = await freePort();
  const [command, ...args] = [...through, process.execPath, TUTTI, "start", "--port", port, "--data", folder];
  return followNodeRed(spawn(command, args, { env: { ...process.env, ...env } }), port, folder);
}

function busyMs(pid) {
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((task) =>
    parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, "utf8")),
  );
  return nanoseconds.reduce((sum, ns) => sum + ns) / 1e6;
}

const residentMb = (pid) => /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1] / 1024;

module.exports = { startBench, busyMs, residentMb };
