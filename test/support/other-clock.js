/** Loaded first into a process and its children, it moves `process.hrtime` by the hours and ppm in OTHER_CLOCK. */
const [hours, ppm] = process.env.OTHER_CLOCK.split(" ").map(BigInt);
const BILLION = 1_000_000_000n;
const real = process.hrtime.bigint;

function bigint() {
  const ns = real();
  return ns + (ns * ppm) / 1_000_000n + hours * 3600n * BILLION;
}

function hrtime([seconds, nanoseconds] = [0, 0]) {
  const ns = bigint() - BigInt(seconds) * BILLION - BigInt(nanoseconds);
  return [Number(ns / BILLION), Number(ns % BILLION)];
}

process.hrtime = Object.assign(hrtime, { bigint });
