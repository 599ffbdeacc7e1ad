/** Files as they are on macOS and Windows. */
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { homedir } = require("node:os");
const { join } = require("node:path");
const { mock } = require("node:test");
const { RecordingStore } = require("../../../dist/lib/audio/recordings/store");
const { readArguments } = require("../../../dist/lib/app/command/arguments");
const { plainName } = require("../../../dist/lib/base/file-names");
const { makeFolder, writeWhole } = require("../../../dist/lib/base/files");
const { SongLibrary } = require("../../../dist/lib/play/player/song-library");
const { windowsPython } = require("../../../dist/lib/play/python/script");
const { scratchFolder } = require("../../support/scratch");

function folderWith(...names) {
  const folder = scratchFolder();
  for (const name of names) fs.writeFileSync(join(folder, name), "old");
  return folder;
}

describe("a stored file, against a power cut", () => {
  afterEach(() => mock.restoreAll());

  /** Each folder that is synced, with what it holds by then. */
  function syncs(folders) {
    const seen = [];
    mock.method(fs, "fsyncSync", (descriptor) => {
      const folder = folders.find((one) => fs.statSync(one).ino === fs.fstatSync(descriptor).ino);
      seen.push([folder, ...fs.readdirSync(folder)]);
    });
    return seen;
  }

  it("has its folder synced once it has its name, and so has each new folder", () => {
    const top = scratchFolder();
    const [a, b] = [join(top, "a"), join(top, "a", "b")];
    const seen = syncs([top, a, b]);
    makeFolder(b);
    makeFolder(b);
    writeWhole(join(b, "show.json"), ["new"]);
    assert.deepEqual(seen, [
      [a, "b"],
      [top, "a"],
      [b, "show.json"],
    ]);
  });

  it("is saved where folders cannot be synced, but not called saved on a failing disk", () => {
    const path = join(scratchFolder(), "show.json");
    let code = "EPERM";
    mock.method(fs, "fsyncSync", () => {
      throw Object.assign(new Error(code), { code });
    });
    writeWhole(path, ["new"]);
    assert.equal(fs.readFileSync(path, "utf8"), "new");
    code = "EIO";
    assert.throws(() => writeWhole(path, ["newer"]), /EIO/);
  });
});

describe("files on other systems", () => {
  it("gives no name that Windows takes for a device, or would change", () => {
    const names = ["aux.mid", "CON", "com1.wav", "Take 1... ", "Concerto.mid", "aux send.wav"];
    assert.deepEqual(names.map(plainName), ["aux_.mid", "CON_", "com1_.wav", "Take 1", "Concerto.mid", "aux send.wav"]);
  });

  it("lists no hidden twin that macOS left beside a song or a recording", () => {
    const folder = folderWith("a.mid", "._a.mid", "b.WAV", "._b.WAV", ".DS_Store");
    assert.deepEqual([new SongLibrary(folder).list(), new RecordingStore(folder).list()], [["a.mid"], ["b.WAV"]]);
  });

  it("takes a backslash in a take's name for a folder", () => {
    const folder = scratchFolder();
    assert.equal(new RecordingStore(folder).pathForTake(new Date(), "", "run\\one"), join(folder, "run", "one.wav"));
  });

  it("reads a ~ that the shell left as the home folder", () => {
    assert.equal(readArguments(["start", "--data=~/show"]).dataFolder, join(homedir(), "show"));
    assert.equal(readArguments(["run", "flow", "--out", "~/out"]).out, join(homedir(), "out"));
  });

  it("finds Python on Windows past the Store's stand-in, or else its launcher", () => {
    const store = join(scratchFolder(), "WindowsApps");
    fs.renameSync(folderWith("python.exe"), store);
    const [launcher, real] = [folderWith("py.exe"), folderWith("python.exe")];
    assert.equal(windowsPython([store, launcher, real].join(";")), join(real, "python.exe"));
    assert.equal(windowsPython([store, launcher].join(";")), join(launcher, "py.exe"));
    assert.equal(windowsPython(store), "python");
  });

  describe("replacing a file that is open, as Windows refuses it", () => {
    function replaceWhileHeld(path, times) {
      const { platform } = process;
      const rename = mock.method(fs, "renameSync");
      const refuse = () => {
        throw Object.assign(new Error("operation not permitted"), { code: "EPERM" });
      };
      for (let call = 0; call < times; call++) rename.mock.mockImplementationOnce(refuse, call);
      Object.defineProperty(process, "platform", { value: "win32" });
      try {
        writeWhole(path, ["new"]);
      } finally {
        Object.defineProperty(process, "platform", { value: platform });
        rename.mock.restore();
      }
    }

    it("waits out a virus scanner", () => {
      const path = join(folderWith("show.json"), "show.json");
      replaceWhileHeld(path, 3);
      assert.equal(fs.readFileSync(path, "utf8"), "new");
    });

    it("keeps the old one if it stays open, and says what to do", () => {
      const path = join(folderWith("trials.csv"), "trials.csv");
      assert.throws(() => replaceWhileHeld(path, 100), /trials\.csv"\. Close the program that has it open/);
      assert.equal(fs.readFileSync(path, "utf8"), "old");
    });
  });
});
