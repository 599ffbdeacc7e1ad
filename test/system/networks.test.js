/** Two real Node-REDs on different clocks, with Mosquitto between them, and liblo's tools as the other OSC program. */
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const mqtt = require("mqtt");
const { seededUniform } = require("../../dist/lib/base/random");
const { monotonicMs } = require("../../dist/lib/base/time/clock");
const { inject } = require("../support/device");
const { listenUdp, otherClock, startBroker, startLink } = require("../support/network");
const { freePort, startTutti, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");

const LOGIN = { user: "pi", password: "kettle-drum-77" };
const AHEAD_MS = 1000;

const port = (id, kind, address, more) => ({ id, type: "midi-port", kind, address, ...more });
const delay = (id, durationMs, to) => ({ id, type: "delay-to-total", mode: "fixed", durationMs, wires: [[to]] });
const out = (id) => ({ id, type: "midi-out", port: `${id}-port`, wires: [] });

/** Adds a tab, and writes each status to the log. */
function flowOf(nodes) {
  const logging = [
    { id: "status", type: "status", wires: [["log"]] },
    { id: "log", type: "function", func: "node.log(`${msg.status.source.id} shows ${msg.status.text}`);", wires: [] },
  ];
  const placed = [...nodes, ...logging].map((node) => (node.wires ? { ...node, z: "tab", x: 0, y: 0 } : node));
  return [{ id: "tab", type: "tab" }, ...placed];
}

const statusOf = (tutti, id) => [...tutti.log.matchAll(new RegExp(`\\] ${id} shows (.*)`, "g"))].at(-1)?.[1] ?? "";
const shows = (tutti, id, text) => until(() => statusOf(tutti, id).startsWith(text), `"${id}" to show ${text}`);

/** What liblo sends for a message. */
const liblo = (...words) => execFileSync("oscsend", ["-", ...words]);

describe("ports on a network", () => {
  let broker, link, robot, near, far, oscPort;
  const notes = () =>
    robot.heard
      .filter(({ packet }) => packet.includes("/note"))
      .map(({ packet }) => `${packet.includes("noteon") ? "on" : "off"} ${packet.readInt32BE(packet.length - 8)}`);
  const plays = (note) => until(() => notes().includes(note), note);
  const joined = () => Promise.all([shows(near, "out", "±"), shows(far, "in", "±")]);

  const nearFlow = (login) =>
    flowOf([
      port("out-port", "mqtt", `mqtts://127.0.0.1:${broker.tlsPort}/band/bass`, { caFile: broker.caFile, ...login }),
      out("out"),
      delay("ahead", AHEAD_MS, "out"),
      inject("note", "90 28 64", "ahead"),
      inject("other", "90 29 64", "ahead"),
      inject("panic", "panic", "out"),
      port("dump-port", "osc", `localhost:${robot.port}`),
      out("dump"),
      inject("many", "A1 3C 64 B0 07 7F E0 00 40 FA", "dump"),
      port("tagged-port", "osc", `127.0.0.1:${robot.port}`, { aheadMs: 500, oscPattern: "/s/{type}" }),
      out("tagged"),
      delay("later", AHEAD_MS, "tagged"),
      inject("bundle", "C0 05", "later"),
    ]);

  async function start(flows, credentials, env) {
    const data = scratchFolder();
    writeFileSync(join(data, "flows_cred.json"), JSON.stringify(credentials));
    return startTutti({ flows, data, env });
  }

  before(async () => {
    const random = seededUniform(1);
    [broker, robot, oscPort] = await Promise.all([startBroker(LOGIN), listenUdp(), freePort()]);
    link = await startLink(broker.port, () => 2 + 28 * random());
    const farFlow = flowOf([
      port("in-port", "mqtt", `mqtt://127.0.0.1:${link.port}/band/bass`),
      port("osc-port", "osc", String(oscPort)),
      port("robot-port", "osc", `127.0.0.1:${robot.port}`),
      { id: "in", type: "midi-in", port: "in-port", wires: [["robot"]] },
      { id: "osc", type: "midi-in", port: "osc-port", wires: [["robot"]] },
      out("robot"),
    ]);
    await Promise.all([
      start(nearFlow(), { "out-port": LOGIN }).then((tutti) => (near = tutti)),
      start(farFlow, { "in-port": LOGIN }, otherClock(5, 50)).then((tutti) => (far = tutti)),
    ]);
  });
  beforeEach(async () => {
    await joined();
    robot.heard.length = 0;
  });
  after(async () => {
    await Promise.all([near?.stop(), far?.stop()]);
    link?.close();
    await Promise.all([broker?.stop(), robot?.close()]);
  });

  it("plays a note on the far clock, no sooner than it is due, and carries a panic", async () => {
    const clickMs = monotonicMs();
    await near.click("note");
    await plays("on 40");
    assert.ok(robot.heard[0].atMs - clickMs > AHEAD_MS - 30);
    assert.deepEqual(robot.heard[0].packet, liblo("/tutti/noteon", "iii", "1", "40", "100"));
    await near.click("other");
    await near.click("panic");
    await until(() => robot.heard.length >= 2 + 48, "the panic");
    await sleep(AHEAD_MS);
    assert.deepEqual(notes(), ["on 40", "off 40"]);
  });

  it("ends the far notes when the link is cut, and plays nothing late when it is mended", async () => {
    await near.click("note");
    await plays("on 40");
    link.cut();
    await near.click("other");
    await Promise.all([plays("off 40"), shows(near, "out", "link lost"), shows(far, "in", "link lost")]);
    await sleep(AHEAD_MS);
    link.mend();
    await joined();
    await sleep(300);
    assert.ok(!notes().includes("on 41"));
  });

  it("ends the far notes when the broker dies, and plays again when it is back", async () => {
    await near.click("note");
    await plays("on 40");
    await broker.stop("SIGKILL");
    await Promise.all([plays("off 40"), shows(near, "out", "no broker"), shows(far, "in", "no broker")]);
    await broker.start();
    await joined();
    await near.click("other");
    await plays("on 41");
  });

  it("refuses a packet that is not its own", async () => {
    const thermometer = await mqtt.connectAsync(`mqtt://127.0.0.1:${broker.port}`, {
      username: LOGIN.user,
      password: LOGIN.password,
    });
    await thermometer.publishAsync("band/bass", "21.5");
    await thermometer.endAsync();
    await until(() => far.log.includes("It is not from a Tutti port"), "the refusal");
  });

  it("sends the very packets that liblo makes", async () => {
    await near.click("many");
    await until(() => robot.heard.length >= 4, "the OSC");
    assert.deepEqual(
      robot.heard.map(({ packet }) => packet),
      [
        liblo("/tutti/polyat", "iii", "2", "60", "100"),
        liblo("/tutti/controlchange", "iii", "1", "7", "127"),
        liblo("/tutti/pitchbend", "ii", "1", "0"),
        liblo("/tutti/start"),
      ],
    );
  });

  it("understands liblo's whole numbers and floats", async () => {
    execFileSync("oscsend", ["127.0.0.1", `${oscPort}`, "/tutti/noteon", "iii", "1", "70", "100"]);
    execFileSync("oscsend", ["127.0.0.1", `${oscPort}`, "/tutti/noteoff", "ff", "1", "70"]);
    await plays("off 70");
    assert.deepEqual(notes(), ["on 70", "off 70"]);
  });

  it("tags a bundle with the wall-clock time at which it is due", async () => {
    const beforeMs = Date.now();
    await near.click("bundle");
    const { packet } = await until(() => robot.heard[0], "the bundle");
    const tagMs = (packet.readUInt32BE(8) - 2_208_988_800 + packet.readUInt32BE(12) / 2 ** 32) * 1000;
    assert.ok(tagMs >= beforeMs + AHEAD_MS - 2 && tagMs <= Date.now() + 500 + 2);
    assert.deepEqual(packet.subarray(20), liblo("/s/programchange", "ii", "1", "5"));
  });

  it("names an unknown certificate and a wrong password, and shows no password", async () => {
    await near.deploy(nearFlow({ caFile: "" }));
    await Promise.all([shows(near, "out", "bad certificate"), shows(far, "in", "link lost")]);
    await near.deploy(nearFlow({ credentials: { user: LOGIN.user, password: "wrong-kettle" } }));
    await shows(near, "out", "login refused");
    const exported = await (await fetch(`${near.url}/flows`)).text();
    assert.match(exported, /band\/bass/);
    assert.doesNotMatch(exported + near.log + far.log, /kettle/);
  });
});
