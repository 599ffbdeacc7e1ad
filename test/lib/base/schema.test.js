const assert = require("node:assert/strict");
const { number, numberList, parse } = require("../../../dist/lib/base/schema");

describe("typed values", () => {
  it("takes numbers as text, but guesses at nothing", () => {
    const field = number("Total", { min: 0, max: 2000 });
    assert.deepEqual(
      [" 406.2 ", "1e3", 5].map((value) => parse(field, value)),
      [406.2, 1000, 5],
    );
    for (const value of ["1,970", "0x10", "${UNSET}", true, [], -1, Infinity])
      assert.throws(() => parse(field, value), /Total must be a number from 0 to 2000/);
  });

  it("reads lists and ranges", () => {
    const field = numberList("Channels", 16);
    assert.deepEqual(
      ["", 3, [1, "2"], "1; 3 - 5,4"].map((value) => parse(field, value)),
      [[], [3], [1, 2], [1, 3, 4, 5]],
    );
    for (const value of ["0", "17", "5-3", "1-2-3", "a", "1-"])
      assert.throws(() => parse(field, value), /Channels must be/);
  });
});
