/** One Node-RED plays to 16 far ends through Mosquitto and a poor link. Two of them are Node-REDs, timed at their ports. */
const { fork } = require("node:child_process");
const { once } = require("node:events");
const { loadavg } = require("node:os");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { inject } = require("../support/device");
const { listenUdp, otherClock, startBroker } = require("../support/network");
const { childrenOf, end } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { busyMs, startBench } = require("./node-red");

const TOPICS = Array.from({ length: 16 }, (_, index) => `robot${index}`);
const [NOTES, EVERY_MS, LEAD_MS, JOINING_MS] = [200, 125, 150, 4000];
const TARGET_MS = 2;
const SOURCE = `let count = 0;
  const timer = setInterval(() => {
    node.send({ payload: [0x90, count % 128, 100] });
    if (++count === ${NOTES}) clearInterval(timer);
  }, ${EVERY_MS});`;

const output = (id, kind, address) => [
  { id: `${id}-port`, type: "midi-port", kind, address },
  { id, type: "midi-out", port: `${id}-port`, wires: [] },
];
const delay = (id, durationMs, to) => ({ id, type: "delay-to-total", mode: "fixed", durationMs, wires: [to] });

const nearFlow = (brokerPort, floors) => [
  inject("go", "", "source"),
  { id: "source", type: "function", func: SOURCE, outputs: 1, wires: [["lead", "between"]] },
  delay("lead", LEAD_MS, TOPICS),
  delay("between", LEAD_MS + EVERY_MS / 2, ["floor0", "floor1"]),
  ...TOPICS.flatMap((topic) => output(topic, "mqtt", `mqtt://127.0.0.1:${brokerPort}/${topic}`)),
  ...floors.flatMap(({ port }, index) => output(`floor${index}`, "osc", `127.0.0.1:${port}`)),
];

const farFlow = (address, robot) => [
  { id: "in-port", type: "midi-port", kind: "mqtt", address },
  { id: "in", type: "midi-in", port: "in-port", wires: [["robot"]] },
  ...output("robot", "osc", `127.0.0.1:${robot.port}`),
];

/** Prints how far apart each two of some robots were on each note, and gives the 95th percentile. */
function printApart(name, timesMs) {
  const apartMs = timesMs
    .flatMap((one, index) => timesMs.slice(index + 1).map((other) => [one, other]))
    .flatMap(([one, other]) => one.map((atMs, note) => Math.abs(atMs - other[note])))
    .sort((a, b) => a - b);
  const figures = [0.5, 0.95, 1].map((share) => apartMs[Math.ceil(share * apartMs.length) - 1]);
  console.log(`  ${name.padEnd(48)}${figures.map((ms) => ms?.toFixed(2).padStart(8)).join("")}`);
  return figures[1];
}

module.exports = async function benchNetwork(verdict) {
  const broker = await startBroker();
  const ports = await Promise.all([0, 1, 2, 3].map(listenUdp));
  const others = fork(join(__dirname, "network-far-ends.js"));
  const ask = async (message) => (others.send(message), await once(others, "message"))[0];
  const nodeReds = [];
  try {
    const linkPort = await ask({ brokerPort: broker.port, topics: TOPICS.slice(2) });
    const start = async (index, nodes, env) => (nodeReds[index] = await startBench(scratchFolder(), nodes, { env }));
    const [near] = await Promise.all([
      start(0, nearFlow(broker.port, ports.slice(2))),
      start(1, farFlow(`mqtt://127.0.0.1:${linkPort}/${TOPICS[0]}`, ports[0]), otherClock(5, 50)),
      start(2, farFlow(`mqtt://127.0.0.1:${linkPort}/${TOPICS[1]}`, ports[1]), otherClock(9, -50)),
    ]);
    await sleep(JOINING_MS);
    const pids = [broker.child.pid, childrenOf(near.child.pid)[0]];
    const [before, playingMs] = [pids.map(busyMs), NOTES * EVERY_MS + 2000];
    await near.click("go");
    await sleep(playingMs);
    const [brokerShare, senderShare] = pids.map((pid, at) =>
      (((busyMs(pid) - before[at]) / playingMs) * 100).toFixed(1),
    );
    const duesMs = await ask("results");
    const heardMs = ports.map(({ heard }) => heard.map(({ atMs }) => atMs));

    console.log(`\n16 far ends, 2 to 30 ms away each way, on clocks hours and 50 ppm out: ${NOTES} notes, ms apart`);
    console.log(`  ${"".padEnd(48)}  median     p95   worst`);
    const twoMs = printApart("two far Node-REDs, at their ports", heardMs.slice(0, 2));
    const floorMs = printApart("two ports of one Node-RED (floor)", heardMs.slice(2));
    const restMs = printApart("any two of the other 14, by due time", duesMs);
    const chordsMs = duesMs[0].map((_, note) => duesMs.map((each) => each[note]));
    printApart(
      "the first and last of those 14",
      [Math.min, Math.max].map((pick) => chordsMs.map((chord) => pick(...chord))),
    );
    console.log(
      `  The two are ${(twoMs / floorMs).toFixed(1)} times the floor. Load average ${loadavg()[0].toFixed(1)}`,
    );
    console.log(`  The broker took ${brokerShare}% of a core, and the sender's I/O process ${senderShare}%`);
    const counts = [...heardMs.slice(0, 2), ...duesMs].map(({ length }) => length);
    verdict(
      counts.every((count) => count === NOTES),
      `all 16 far ends got every note (the fewest was ${Math.min(...counts)})`,
    );
    verdict(twoMs <= TARGET_MS, `two robots are within ${TARGET_MS} ms for 95% of notes (${twoMs?.toFixed(2)})`);
    verdict(restMs <= TARGET_MS, `so are any two of the other 14, by due time (${restMs?.toFixed(2)})`);
  } finally {
    await Promise.all([...nodeReds.map((tutti) => tutti.stop()), end(others)]);
    await Promise.all([broker.stop(), ...ports.map((port) => port.close())]);
  }
};
