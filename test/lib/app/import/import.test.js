const assert = require("node:assert/strict");
const { mkdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { widthOf } = require("../../../../dist/lib/app/import/canvas");
const { importMechSync } = require("../../../../dist/lib/app/import/import");
const { BAND, imported } = require("../../../support/mechsync");
const { fc, forAll } = require("../../../support/property");
const { scratchFolder } = require("../../../support/scratch");

const named = (flow, name) => flow.find((node) => node.name === name && node.z);
const lineOf = (text) => BAND.split("\n").findIndex((line) => line.includes(text)) + 1;

describe("importing a MechSync configuration", () => {
  const folder = scratchFolder();
  const flowOf = (config) => imported(config, folder).flow;

  it("opens virtual ports of the same names", () => {
    const flow = flowOf(`${BAND}- {name: 007, type: Output}\n- {name: "<b>é & ♪", type: Output}`);
    const ports = flow.filter(({ port }) => port).map(({ type, port }) => [type, flow.find(({ id }) => id === port)]);
    assert.ok(ports.every(([, { kind }]) => kind === "virtual"));
    assert.deepEqual(ports.map(([type, { address }]) => `${type} ${address}`).sort(), [
      ...["Guitar", "Keys", "Pads"].map((name) => `midi-in ${name}`),
      ...["007", "<b>é & ♪", "To bass", "To drums", "To lamps"].map((name) => `midi-out ${name}`),
    ]);
  });

  it("gives the same flow whatever the order of the nodes", () => {
    const entries = BAND.slice(BAND.indexOf("- name")).split("\n\n");
    const expected = flowOf(BAND);
    const orders = fc.shuffledSubarray(entries, { minLength: entries.length });
    forAll(orders, (order) => assert.deepEqual(flowOf(order.join("\n")), expected), 30);
  });

  it("reads a file as other editors save it", () => {
    const expected = flowOf(BAND);
    for (const saved of [
      `\uFEFF${BAND}`,
      BAND.replaceAll("\n", "\r"),
      Buffer.from(`\uFEFF${BAND.replaceAll("\n", "\r\n")}`, "utf16le"),
    ])
      assert.deepEqual(flowOf(saved), expected);
  });

  it("takes no-break spaces and any case of a type, but does not guess the code page of a name", () => {
    assert.deepEqual(flowOf(BAND.replaceAll(" ", "\u00a0").replaceAll("Input", "input")), flowOf(BAND));
    assert.deepEqual(flowOf(Buffer.from(`# café\n${BAND}`, "latin1")), flowOf(BAND));
    assert.throws(
      () => flowOf(Buffer.from("- {name: café, type: Output}", "latin1")),
      /line 1: .*Save the file as UTF-8/,
    );
  });

  it("follows anchors, and leaves out the arm entries that MechSync never reads", () => {
    const { flow, notes } = imported(
      "- {name: A, type: DrumBot, next: B, arms: &arms [{38: 39, 38: 40, 36: 1}]}\n- {name: B, type: DrumBot, arms: *arms}",
    );
    assert.deepEqual(named(flow, "B").arms, [{ enabled: true, drums: [{ songNote: 38, robotNote: 39 }] }]);
    assert.match(notes.join("\n"), /already has note 38.*\n.*Note 36 always plays the kick/);
  });

  it("notes what it ignores, and what goes nowhere", () => {
    const { notes } = imported("- name: A\n  type: DelayNode\n  duration: 1\n  is_totl: true\n  next:\n");
    assert.match(
      notes.join("\n"),
      /line 1: Note: "A" has no "next".*\n.*line 4: Note: DelayNode has no setting "is_totl"/,
    );
  });

  it("finds a script in the current folder, beside the file or above it, and says if it cannot", () => {
    const [project, elsewhere] = [scratchFolder(), scratchFolder()];
    const configs = join(project, "configurations");
    mkdirSync(configs);
    writeFileSync(join(configs, "band.yml"), BAND);
    const run = () => importMechSync(join(configs, "band.yml"), elsewhere);
    assert.match(run().notes[0], new RegExp(`line ${lineOf("source")}: Note: The script "down.py" was not found`));
    for (const place of [project, configs, elsewhere]) {
      writeFileSync(join(place, "down.py"), "");
      const { file, folder: runsIn } = named(run().flow, "Octave down");
      assert.deepEqual([file, runsIn], [join(place, "down.py"), place]);
    }
    assert.match(run().notes[0], /though there is also/);
  });

  for (const [what, from, to, pattern] of [
    ["an unknown type", "type: MechBass", "type: Theremin", /Unknown type "Theremin"/],
    ["a dangling next", "next: Watch", "next: Wach", /"Wach", but no node has that name/],
    ["a cycle", "next: Bass wait", "next: Bass", /cycle.*"Bass" -> "Bass"/],
    [
      "a total that is too short",
      "duration: 2.5",
      "duration: 0.9",
      /"Bass wait" is too short.*900 ms.*"Octave down" needs 906 ms.*0.907/,
    ],
    ["a next that is an Input", "next: Drums", "next: Keys", /nothing can lead into an Input/],
    ["a name used twice", "name: To lamps", "name: To bass", /already used on line 3/],
    ["a decimal comma", "1.001", "1,001", /duration in seconds must be a number.*"1,001"/],
    ["a note out of range", "45: 47", "45: 128", /0 to 127, but it is 128/],
    ["a flag that is neither", "is_total: true", "is_total: maybe", /is_total must be/],
    ["a missing source", "source: down.py", "source:", /has no "source"/],
    ["a lost dash", "- name: Keys", "  name: Keys", /"name" is given twice/],
    ["a tab", "  type: DebugNode", "\ttype: DebugNode", /tab/],
    ["an unknown alias", "next: Watch", "next: *watch", /no anchor "&watch"/],
  ]) {
    it(`names ${what} with its line`, () => {
      assert.throws(
        () => flowOf(BAND.replace(from, to)),
        new RegExp(`stage.yml, line ${lineOf(from)}: .*${pattern.source}`),
      );
    });
  }

  it("names a longer cycle, and every other problem in the same go", () => {
    const config = [
      { name: "A", type: "MechBass", next: "B" },
      { name: "B", type: "DebugNode", next: "A" },
      { name: "C", type: "?" },
    ];
    assert.throws(() => flowOf(config), /line 2: .*"A" -> "B" -> "A".\n.*line 3: Unknown type/);
  });

  it("accepts a total that is just enough, and counts DrumBot's own wait", () => {
    const config = (duration) => [
      { name: "T", type: "DelayNode", is_total: true, duration },
      { name: "D", type: "DrumBot", arms: [], next: "T" },
    ];
    assert.equal(named(flowOf(config(1.97)), "T").durationMs, 1970);
    assert.throws(() => flowOf(config(1.969)), /line 1: .*needs 1970 ms/);
  });

  it("refuses what is no configuration, or is past a limit", () => {
    for (const text of ["", "name: A", "- A"]) assert.throws(() => flowOf(text), /line 1: .*such as "- name: Keys"/);
    assert.throws(() => flowOf("#".repeat(2 ** 18 + 1)), /limit of 0.25 MB/);
    assert.throws(() => flowOf("- {}\n".repeat(201)), /line 201: .*limit is 200/);
    assert.throws(() => flowOf("[".repeat(5000)), /line 1: /);
  });

  it("imports or names a line, whatever is cut out of a file", () => {
    forAll(
      fc.tuple(fc.nat(BAND.length), fc.nat(12), fc.constantFrom("", ":", "[", "*", "- ", "&a ", "? ")),
      ([at, length, put]) => {
        try {
          flowOf(BAND.slice(0, at) + put + BAND.slice(at + length));
        } catch (error) {
          assert.match(error.message, /^stage.yml, line \d+: /);
        }
      },
    );
  });

  describe("its layout", () => {
    const graphs = (mostTargets) =>
      fc
        .array(fc.tuple(fc.array(fc.nat(4), { maxLength: mostTargets }), fc.nat(30), fc.boolean()), {
          minLength: 1,
          maxLength: 16,
          size: "max",
        })
        .map((rows) => {
          const nameOf = (at) => `${"W".repeat(rows[at][1])}${at}`;
          return rows.map(([steps, , isDebug], at) => ({
            name: nameOf(at),
            type: isDebug && mostTargets > 1 ? "DebugNode" : "MechBass",
            next: steps
              .map((step) => at + 1 + step)
              .filter((to) => to < rows.length)
              .map(nameOf),
          }));
        });
    const boxOf = ({ type, name, x, y }) => {
      const w = type === "junction" ? 10 : widthOf(name);
      return { x: x - w / 2, y: y - 15, w, h: 45 };
    };
    const overlap = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
    const assertApart = (boxes) => boxes.forEach((a, at) => assert.ok(!boxes.slice(0, at).some((b) => overlap(a, b))));
    const wiresOf = (flow) =>
      flow.flatMap((from) => (from.wires ?? []).flat().map((id) => [from, flow.find((to) => to.id === id)]));

    it("runs left to right, with nothing overlapping and each node inside its group", () => {
      forAll(
        graphs(3),
        (config) => {
          const flow = flowOf(config);
          const nodes = flow.filter(({ g }) => g);
          assert.equal(nodes.filter(({ type }) => type !== "junction").length, config.length);
          assertApart(nodes.map(boxOf));
          assertApart(flow.filter(({ type }) => type === "group"));
          for (const [from, to] of wiresOf(flow)) assert.ok(boxOf(from).x + boxOf(from).w < boxOf(to).x);
          for (const node of nodes) {
            const [box, group] = [boxOf(node), flow.find(({ id }) => id === node.g)];
            assert.ok(
              box.x > group.x &&
                box.x + box.w < group.x + group.w &&
                box.y > group.y &&
                box.y + box.h < group.y + group.h,
            );
          }
        },
        100,
      );
    });

    function assertNoCrossing(config) {
      const wires = wiresOf(flowOf(config));
      for (const [a, b] of wires)
        for (const [c, d] of wires) assert.ok(a.g !== c.g || a.x !== c.x || (a.y - c.y) * (b.y - d.y) >= 0);
    }

    it("puts a debug node where its wire crosses no other", () => assertNoCrossing(BAND.replaceAll("Keys", "A")));

    it("crosses no wires where each node has one next, as in MechSync", () => {
      forAll(graphs(1), assertNoCrossing, 100);
    });
  });
});
