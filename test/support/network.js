/** A real broker, a poor link to it, and a UDP listener, all on loopback. */
const { execFileSync, spawn } = require("node:child_process");
const { createSocket } = require("node:dgram");
const { once } = require("node:events");
const { writeFileSync } = require("node:fs");
const { connect, createServer } = require("node:net");
const { userInfo } = require("node:os");
const { join } = require("node:path");
const { monotonicMs } = require("../../dist/lib/base/time/clock");
const { end, freePort, until } = require("./processes");
const { scratchFolder } = require("./scratch");

const LOOPBACK = "127.0.0.1";

/** Mosquitto. With a `login` it asks for that, and has a TLS port too, whose certificate is `caFile`. */
async function startBroker(login) {
  const folder = scratchFolder();
  const [settings, passwords, key, caFile] = ["conf", "passwords", "key", "crt"].map((name) => join(folder, name));
  const broker = { port: await freePort(), tlsPort: await freePort(), caFile };
  const lines = [`user ${userInfo().username}`, "set_tcp_nodelay true", `listener ${broker.port} ${LOOPBACK}`];
  if (login) {
    execFileSync("mosquitto_passwd", ["-c", "-b", passwords, login.user, login.password]);
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker -addext subjectAltName=IP:${LOOPBACK}`;
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", caFile], { stdio: "ignore" });
    lines.push(`listener ${broker.tlsPort} ${LOOPBACK}`, `certfile ${caFile}`, `keyfile ${key}`);
  }
  writeFileSync(settings, [...lines, login ? `password_file ${passwords}` : "allow_anonymous true", ""].join("\n"));
  broker.start = async () => {
    let log = "";
    broker.child = spawn("/usr/sbin/mosquitto", ["-c", settings]);
    broker.child.stderr.on("data", (text) => (log += text));
    await once(broker.child, "spawn");
    await until(() => log.includes(" running"), "mosquitto");
  };
  broker.stop = (signal) => end(broker.child, signal);
  await broker.start();
  return broker;
}

/** A TCP proxy that holds each piece for `delayMs()`, in order. While it is cut, it holds everything. */
async function startLink(toPort, delayMs) {
  const sockets = new Set();
  let mended = Promise.resolve();
  function carry(from, to) {
    let last = Promise.resolve();
    const later = (pass) => {
      const delay = new Promise((resolve) => setTimeout(resolve, delayMs()));
      last = Promise.all([last, delay, mended]).then(pass);
    };
    sockets.add(from.setNoDelay(true));
    from.on("data", (piece) => later(() => to.write(piece)));
    from.on("close", () => later(() => to.destroy()));
    from.on("error", () => {});
  }
  const server = createServer((near) => {
    const far = connect(toPort, LOOPBACK);
    carry(near, far);
    carry(far, near);
  });
  await once(server.listen(0, LOOPBACK), "listening");
  const link = {
    port: server.address().port,
    cut: () => void (mended = new Promise((resolve) => (link.mend = resolve))),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  return link;
}

/** Keeps `{ packet, atMs }` for each UDP packet. */
async function listenUdp() {
  const socket = createSocket("udp4");
  const heard = [];
  socket.on("message", (packet) => heard.push({ atMs: monotonicMs(), packet }));
  await once(socket.bind(0, LOOPBACK), "listening");
  return { heard, port: socket.address().port, close: () => new Promise((resolve) => socket.close(resolve)) };
}

/** The environment of a Node-RED whose monotonic clock is another computer's. */
const otherClock = (hours, ppm) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, "other-clock.js"))}`,
  OTHER_CLOCK: `${hours} ${ppm}`,
});

module.exports = { startBroker, startLink, listenUdp, otherClock };
