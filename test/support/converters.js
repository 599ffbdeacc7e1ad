/** Other programs' encoders and decoders, to make test files and to check ours. */
const { execFileSync } = require("node:child_process");
const { join } = require("node:path");
const { scratchFolder } = require("./scratch");

const run = (program, args) => execFileSync(program, args, { stdio: "pipe", maxBuffer: 2 ** 28 });

const ARGUMENTS = {
  ffmpeg: (from, options, to) => ["-v", "error", "-i", from, ...options, to],
  sox: (from, options, to) => ["-D", from, ...options, to],
  flac: (from, options, to) => ["-s", ...options, from, "-o", to],
};

/** `recipe` is a program, its options and an extension, as in "sox -e a-law wav". Gives the new file's path. */
function converted(from, recipe) {
  const [program, ...options] = recipe.split(" ");
  const to = join(scratchFolder(), `take.${options.pop()}`);
  run(program, ARGUMENTS[program](from, options, to));
  return to;
}

module.exports = { converted, run };
