const { spawnSync } = require("node:child_process");

/** Goes before a command, to take away its right to a higher priority. */
const NO_PRIVILEGE = [
  ...["prlimit", "--rtprio=0", "--nice=0"],
  ...(process.getuid() === 0 ? ["setpriv", "--bounding-set", "-sys_nice", "--inh-caps", "-sys_nice"] : []),
];

const canBeRealTime = () => spawnSync("chrt", ["--fifo", "40", "true"]).status === 0;

module.exports = { NO_PRIVILEGE, canBeRealTime };
