// Loading this node puts the whole pack, and its I/O engine, on a virtual clock that the node then runs.
const { renameSync, writeFileSync } = require("node:fs");
const { setImmediate: turn } = require("node:timers/promises");
const { Engine } = require("../../../dist/lib/ports/io/engine");
const { simulatedTransports } = require("../../../dist/lib/sim/devices/transport");
const { decode } = require("../../../dist/lib/midi/message");
const { Sounding } = require("../../../dist/lib/midi/sounding");
const { servicesOf, useClockAndEngine } = require("../../../dist/nodes/shared/services");
const { VirtualClock } = require("../../support/virtual-clock");

const clock = new VirtualClock();
const simulated = simulatedTransports(clock);
const sounding = [];
let engine;
let sent = 0;

async function openTransport(port, direction, events) {
  const transport = await simulated(port, direction, events);
  const notes = new Sounding();
  // DrumBot takes no note-offs.
  if (port.address !== "drumbot") sounding.push(notes);
  const write = (bytes) => {
    sent++;
    notes.follow(decode(bytes));
    return transport.write(bytes);
  };
  return { ...transport, write };
}

/** Neither side hears the other in the middle of its own work. */
const across = (deliver) => (value) => void clock.setTimer(clock.nowMs(), () => deliver(value));

useClockAndEngine({
  clock,
  startEngine(events) {
    engine = new Engine({ clock, chores: clock, openTransport, report: across(events.report), unread: () => 0 });
    return { request: across((request) => engine.request(request)), end: events.lost };
  },
});

async function pass(seconds) {
  for (let n = 0; n < seconds; n++) {
    clock.advance(1000);
    await turn();
  }
}

module.exports = (RED) =>
  RED.nodes.registerType("bench-week", function (config) {
    RED.nodes.createNode(this, config);
    this.on("input", async () => {
      const hours = [];
      while (hours.length < config.hours) {
        sent = 0;
        await pass(3600);
        globalThis.gc();
        hours.push({ sent, heapMb: process.memoryUsage().heapUsed / 2 ** 20 });
      }
      const services = servicesOf(RED);
      RED.nodes.eachNode(({ id, type }) => type === "show-control" && RED.nodes.getNode(id).receive({ topic: "stop" }));
      await pass(10);
      const stuck = sounding.flatMap((notes) => notes.release()).length;
      writeFileSync(
        `${config.file}.new`,
        JSON.stringify({ hours, stuck, queued: services.queue.size + engine.queue.size }),
      );
      renameSync(`${config.file}.new`, config.file);
      // The ports can close only while time passes.
      setInterval(() => clock.advance(10), 10);
    });
  });
