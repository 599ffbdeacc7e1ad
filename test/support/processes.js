/** Real processes for the system suite and the benchmark. Each is ended by its own id. */
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { createServer } = require("node:net");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { scratchFolder } = require("./scratch");

const ROOT = join(__dirname, "..", "..");
const TUTTI = join(ROOT, "dist", "bin", "tutti.js");

/** Waits for something to become true. The limit only ends a test that has already failed. */
async function until(check, what, limitMs = 60_000) {
  for (const endMs = Date.now() + limitMs; Date.now() < endMs; await sleep(20)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function end(child, signal = "SIGTERM") {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, "exit");
}

function childrenOf(pid) {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);
}

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** Runs `tutti start`. With `flows`, they are what the data folder holds at the start. */
async function startTutti({ flows, data = scratchFolder(), env, port, command = TUTTI, options = [] } = {}) {
  if (flows) writeFileSync(join(data, "flows.json"), JSON.stringify(flows));
  port ??= await freePort();
  const args = [command, "start", "--port", String(port), "--data", data, ...options];
  return followNodeRed(spawn(process.execPath, args, { env: { ...process.env, ...env } }), port, data);
}

/** Waits until a process that runs Node-RED is up, however it was started. */
async function followNodeRed(child, port, data) {
  const url = `http://127.0.0.1:${port}`;
  const tutti = { child, url, port, data, log: "", stop: (signal) => end(child, signal) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (tutti.log += text));
  const starts = () => tutti.log.match(/Started (modified )?(flows|nodes)/g)?.length ?? 0;

  tutti.post = (path, body, headers) =>
    fetch(url + path, {
      method: "POST",
      body: JSON.stringify(body),
      headers: { "content-type": "application/json", ...headers },
    });
  tutti.click = (id) => tutti.post(`/inject/${id}`);
  tutti.deploy = async (nodes, type = "full") => {
    const before = starts();
    await tutti.post("/flows", nodes, { "Node-RED-Deployment-Type": type });
    await until(() => starts() > before, "the deploy");
  };
  const isUp = () => starts() > 0 && tutti.log.includes("Server now running");
  await until(() => child.exitCode !== null || child.signalCode !== null || isUp(), "Node-RED").catch(() =>
    tutti.stop(),
  );
  if (!isUp()) throw new Error(`Node-RED did not come up:\n${tutti.log}`);
  return tutti;
}

/** A serial cable: two pseudo-terminals joined by socat. With `echo`, the far end is a device that sends all back. */
async function serialCable(folder = scratchFolder(), { echo = false } = {}) {
  const [near, far] = [join(folder, "near"), join(folder, "far")];
  const ends = [`pty,raw,echo=0,link=${near}`, echo ? "pipe" : `pty,raw,echo=0,link=${far}`];
  const child = spawn("socat", ends, { stdio: "ignore" });
  await once(child, "spawn").catch(() => Promise.reject(new Error("This needs socat. On Debian: apt install socat")));
  await until(() => existsSync(near) && (echo || existsSync(far)), "socat");
  return { near, far, folder, pull: () => end(child) };
}

module.exports = { ROOT, TUTTI, until, freePort, end, childrenOf, isRunning, startTutti, followNodeRed, serialCable };
