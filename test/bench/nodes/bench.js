const { closeSync, openSync, writeFileSync, writeSync } = require("node:fs");
const { join } = require("node:path");
const { bytesOf, gapsMs, nowMs } = require("../notes");

module.exports = (RED) => {
  const define = (type, build) =>
    RED.nodes.registerType(type, function (config) {
      RED.nodes.createNode(this, config);
      build(this, config);
    });

  define("bench-source", (node, { folder, count }) => {
    const gaps = gapsMs(count);
    const originsMs = [];
    const play = () => {
      const origin = nowMs();
      node.send({ payload: bytesOf(originsMs.length), timing: { origin, due: origin, latency: 0 } });
      if (originsMs.push(origin) < count) timer = setTimeout(play, gaps[originsMs.length]);
      else writeFileSync(join(folder, "origins.json"), JSON.stringify(originsMs));
    };
    // Time for the port to open.
    let timer = setTimeout(play, 1500);
    node.on("close", () => clearTimeout(timer));
  });

  define("bench-origins", (node, { folder, count }) => {
    const originsMs = [];
    node.on("input", ({ payload, timing }) => {
      if (payload.type === "noteon" && originsMs.push(timing.origin) === count)
        writeFileSync(join(folder, "origins.json"), JSON.stringify(originsMs));
    });
  });

  // The quickest way out that the core delay node could have: a direct write, with no serial library.
  define("bench-write", (node, { folder }) => {
    const line = openSync(join(folder, "line"), "w");
    node.on("input", ({ payload }) => writeSync(line, Buffer.from(payload)));
    node.on("close", () => closeSync(line));
  });

  define("bench-stall", (node) => {
    const timer = setInterval(() => {
      // Date.now makes no garbage, whose collection would load the other cores too.
      for (const endMs = Date.now() + 50; Date.now() < endMs;);
    }, 250);
    node.on("close", () => clearInterval(timer));
  });
};
