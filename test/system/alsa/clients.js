/** ALSA has 64 clients for all programs, and Tutti gives back each that it takes. */
const assert = require("node:assert/strict");
const { closeSync, openSync, readdirSync } = require("node:fs");
const { listOsPorts } = require("../../../dist/lib/ports/transports/os");
const { CARD, clients, clientWith, rawDump, run } = require("../../support/guest/alsa");
const { deploy, input, output } = require("../../support/guest/node-red");
const { childrenOf, isRunning, TUTTI, until } = require("../../support/processes");

const LISTED = ["Midi Through:Midi Through Port-0", ...CARD];
const FOUR_PORTS = [
  ...output("out", "os", CARD[0]),
  ...input("in", "os", CARD[1]),
  ...output("virtual-out", "virtual", "Tutti"),
  ...input("virtual-in", "virtual", "Tutti"),
];

const taken = () => clients().filter(({ text }) => /\[User/.test(text)).length;
const isLinked = (port) => /Connect/.test(clientWith(port).text);

module.exports = {
  async "says so when other programs have every client, and opens once one is free"() {
    await until(() => taken() === 0, "the earlier ports to close");
    const others = Array.from({ length: 64 }, () => openSync("/dev/snd/seq", "r"));
    const flow = await deploy(output("out", "os", CARD[0]));
    await flow.shows("out", /^too many ports$/).finally(() => others.forEach((other) => closeSync(other)));
    await flow.connected("out");
  },

  async "lists the card, and tells a user outside the group audio what to do"() {
    assert.match(await run(process.execPath, TUTTI, "ports"), /VirMIDI 0-1 \(in and out\)[^]*hw:CARD=Loopback,DEV=1/);
    const asNobody = ["--reuid=65534", "--regid=65534", "--clear-groups", process.execPath];
    assert.match(
      await run("setpriv", ...asNobody, require.resolve("../../../dist/lib/ports/io/list-main"), "os"),
      /group \\"audio/,
    );
  },

  async "leaks no client in 200 listings by one process"() {
    const before = taken();
    const ports = LISTED.map((address) => ({ address, socket: undefined }));
    for (let n = 0; n < 200; n++) {
      for (const direction of ["in", "out"]) assert.deepEqual(await listOsPorts(direction), ports);
    }
    assert.equal(taken(), before);
  },

  async "leaks no client, file or thread in 200 redeploys, each with a listing by the editor"() {
    const flow = await deploy(FOUR_PORTS);
    await flow.connected("out", "in", "virtual-out", "virtual-in");
    const [ioPid] = childrenOf(flow.tutti.child.pid);
    const held = () => ["fd", "task"].map((what) => readdirSync(`/proc/${ioPid}/${what}`).length);
    const [before, listings] = [held(), []];
    for (let n = 0; n < 200; n++) {
      listings.push(fetch(`${flow.tutti.url}/tutti/ports`).then((response) => response.json()));
      await flow.redeploy();
      await flow.until(() => ["VirMIDI 0-0", "VirMIDI 0-1"].every(isLinked), "the devices to open");
    }
    for (const { os } of await Promise.all(listings)) assert.equal(os.ports[1]?.address, CARD[0], os.problem);
    const raw = await rawDump(0, 0);
    await flow.send("out", "c005");
    await flow.until(() => raw() === "c005", "the program change");
    await flow.until(() => held().every((count, i) => count <= before[i]), "files and threads to be given back");
    assert.deepEqual([taken(), childrenOf(flow.tutti.child.pid), flow.errors()], [4, [ioPid], []]);
    await deploy([]);
    await flow.until(() => taken() === 0, "every client to be given back");
  },

  async "leaves no client or process when Node-RED is killed"() {
    const flow = await deploy(FOUR_PORTS);
    await flow.connected("out", "in", "virtual-out", "virtual-in");
    const [ioPid] = childrenOf(flow.tutti.child.pid);
    await flow.tutti.stop("SIGKILL");
    await until(() => taken() === 0 && !isRunning(ioPid), "the I/O process to end");
  },
};
