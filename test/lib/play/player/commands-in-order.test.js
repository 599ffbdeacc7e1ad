const assert = require("node:assert/strict");
const { CommandsInOrder } = require("../../../../dist/lib/play/player/commands-in-order");

describe("commands behind a song that is being opened", () => {
  it("keep their order, and are refused beyond 1,000", async () => {
    const [commands, obeyed] = [new CommandsInOrder(), []];
    function* command(number) {
      if (number === 0) yield;
      obeyed.push(number);
    }
    const numbers = [...Array(1000).keys()];
    const waiting = numbers.map((number) => commands.add(command(number)));
    assert.throws(() => commands.add(command(1000)), /1000 commands are waiting for a song to open/);
    await Promise.all(waiting);
    assert.deepEqual(obeyed, numbers);
  });
});
