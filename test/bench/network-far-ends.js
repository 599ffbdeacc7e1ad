/** The benchmark's poor link, and its far ends that have no Node-RED: the real transport, each on a clock of its own. */
const { seededUniform } = require("../../dist/lib/base/random");
const { eventLoopClock } = require("../../dist/lib/base/time/clock");
const { mqttTransports } = require("../../dist/lib/ports/mqtt/transport");
const { startLink } = require("../support/network");
const { skewedClock } = require("../support/virtual-network");

async function main({ brokerPort, topics }) {
  const random = seededUniform(1);
  const link = await startLink(brokerPort, () => 2 + 28 * random());
  const duesMs = topics.map(() => []);
  for (const [index, topic] of topics.entries()) {
    const clock = skewedClock(eventLoopClock, (index + 1) * 3_600_000, index % 2 ? 50 : -50);
    await mqttTransports(clock)({ kind: "mqtt", address: `mqtt://127.0.0.1:${link.port}/${topic}` }, "in", {
      report: ({ event, timing }) => event === "input" && duesMs[index].push(clock.toTrueMs(timing.due)),
      lost() {},
    });
  }
  process.on("message", () => process.send(duesMs));
  process.send(link.port);
}

process.once("message", main);
process.on("disconnect", () => process.exit());
