const assert = require("node:assert/strict");
const { pack } = require("../../../../dist/lib/measure/table/input");
const { levelAt } = require("../../../../dist/lib/measure/table/table");
const { unpack } = require("../../../../dist/lib/measure/table/unpack");
const { fc, forAll } = require("../../../support/property");
const { csvOf } = require("../../../support/statistics");

function contentsOf(packed, reading) {
  const notes = [];
  const { values, factors } = unpack(packed, { valueColumns: [], decimal: "auto", ...reading }, notes);
  const columns = factors.map((factor) => [factor.name, Array.from(values, (_, row) => levelAt(factor, row))]);
  return { values: [...values], ...Object.fromEntries(columns), ...(notes.length > 0 && { notes }) };
}

const csv = (text, reading) => contentsOf({ kind: "csv", text }, reading);
const given = async (payload, reading) => contentsOf(await pack(payload), reading);

describe("reading CSV", () => {
  const CLEAN = "device,latency\na,1.5\nb,\nb,2.25\n";
  const TABLES = {
    "plain commas": CLEAN,
    "Excel's UTF-8": Buffer.from(`\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`),
    "Excel's Unicode text": Buffer.from(`\uFEFF${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
    "Excel in German": "sep=;\ndevice;latency;\na;1,5;\nb;#N/A;\nb;2,25;\n;;\n",
    "R's write.csv": '"","device","latency"\n"1","a",1.5\n"2","b",NA\n"3","b",2.25\n',
    "R's write.csv2": '"";"device";"latency"\n"1";"a";1,5\n"2";"b";NA\n"3";"b";2,25\n',
    "R's write.table": '"device" "latency"\n"1" "a" 1.5\n"2" "b" NA\n"3" "b" 2.25\n',
    "R's write.table with commas": '"device","latency"\n"1","a",1.5\n"2","b",NA\n"3","b",2.25\n',
    "pandas' to_csv": ",device,latency\n0,a,1.5\n1,b,\n2,b,2.25\n",
    "columns lined up with spaces": "device  latency\n     a     1.5\n     b    <NA>\n     b    2.25\n",
    "a title, a comment and a repeated header":
      "Take 3, Monday\n\ndevice,latency\na,1.5\n# moved, once\ndevice,latency\nb,\nb,2.25",
    "a row of units": "device,latency\n,[s]\na,0.0015\nb,-\nb,0.00225\n",
    "a row of dashes": CLEAN.replace("\n", "\n,-\n"),
    "units in the header and in a cell": "device,Latency (µs)\na,1500\nb,\nb,2.25 ms\n",
    "a Markdown fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    "spaces before quotes": 'device, latency\na, "1.5"\nb, ""\nb, "2.25"\n',
    JSON: '[{"device":"a","latency":1.5},{"device":"b","latency":null},{"device":"b","latency":2.25}]',
  };
  for (const [name, text] of Object.entries(TABLES)) {
    it(`reads ${name}`, () => assert.deepEqual(csv(text), { values: [1.5, NaN, 2.25], device: ["a", "b", "b"] }));
  }

  const LISTS = [
    "sep=,\nlatency\n1.5\n2\n3\n",
    ...["1.5,2,3", "1.5, 2, 3", "1.5,2,3,\n", "1,5;2;3", "1,5 2 3", "1.5\t2\t3", "[1.5,\n2,\n3]", "latency,1.5,2,3"],
    ...[
      "1.5\n2\n3",
      "1.5,\n2,\n3,",
      'latency\n"1,5"\n"2"\n"3"',
      ",0\n0,1.5\n1,2\n2,3",
      "latency (ns)\n1.5e6\n2e6\n3e6",
    ],
  ];
  for (const text of LISTS) {
    it(`reads the list ${JSON.stringify(text)}`, () => assert.deepEqual(csv(text), { values: [1.5, 2, 3] }));
  }

  it("keeps the misses of a lone column", () => {
    assert.deepEqual(csv('latency\n1\n""\n2\n').values, [1, NaN, 2]);
    assert.deepEqual(csv("NA\n1\n2\n").values, [NaN, 1, 2]);
  });

  it("keeps a level that is called like a total or a comment", () => {
    assert.deepEqual(csv("measure,latency\nsend,1\ntotal,2").measure, ["send", "total"]);
    assert.deepEqual(csv("volume,latency\nlow,1\nmax,2\nmax,3").volume, ["low", "max", "max"]);
    assert.deepEqual(csv("volume,device,latency\nlow,a,1\nmax,a,2").volume, ["low", "max"]);
    assert.deepEqual(csv("device,latency\n#1,1\n#2,").device, ["#1", "#2"]);
  });

  it("makes each listed column a measure", () => {
    const read = csv("send,Total (s)\n1,0.002\n", { valueColumns: ["send", "total"] });
    assert.deepEqual(read, { values: [1, 2], measure: ["send", "Total (s)"] });
  });

  it("does not take samples for ms, or lose a column whose name is taken", () => {
    assert.deepEqual(csv("latency (samples)\n64").measure, ["latency (samples)"]);
    assert.deepEqual(csv("port,port,time,latency\na,b,am,1"), {
      values: [1],
      port: ["a"],
      "port 2": ["b"],
      time: ["am"],
    });
  });

  const NOTED = [
    ["device,latency\na,1\nb,2\nTotal,3", [1, 2], /Line 4, "Total", was left out/],
    ['"","x"\n"1",1\n"2",2', [1, 2], /under "x", taken as ms/],
    ["latency\n1\n\n2\n\n", [1, 2], /1 blank line/],
    ["1,2\n3,4", [1.2, 3.4], /"1,2" was read as one number/],
    ["0\n1.5", [0, 1.5], /pandas/],
    [Buffer.from("device,latency\ncafé,1", "latin1"), [1], /Windows-1252/],
  ];
  for (const [text, values, note] of NOTED) {
    it(`says what it assumed: ${note.source}`, () => {
      assert.deepEqual(csv(text).values, values);
      assert.match(csv(text).notes.join(), note);
    });
  }

  const REFUSED = [
    ["device,latency\na,1\n\nb,oops", /Line 4: "oops" under "latency" is not a number/],
    ["latency\n1\n#DIV/0!\n2", /Line 3: "#DIV\/0!"/],
    ["latency\n1\ninf", /Line 3: "inf"/],
    ["baud,rt\n31250,1.5\n31250,oops", /not clear which column/],
    ["device,latency\na,1,5\nb,2,5", /Line 2 has 3 cells.*decimal comma/],
    ["trial,latency\n1,1,5\n2,2,5", /Line 2 has 3 cells/],
    ['device,latency\na,"1,234"', /decimal comma or a thousands separator/],
    ['device,latency\na,1\n"b,2\nc,3', /Line 3 opens a quotation mark/],
    ["device,latency (ms)\na,about 1\nb c,2", /Line 2: "about 1" under "latency \(ms\)"/],
    ["measure,n,mean,sd\nlatency,100,0.5,0.1", /summary.csv.*Use its trials.csv/],
    ["Time [s],MIDI,Trigger\n0.0,1,0\n0.0576,0,0\n", /logic analyser/],
    ["Messages sent: 12\nMessages received: 11\n", /jack_midi_latency_test.*did not finish/],
    ["a,1.5\nb,2.5", /no header/],
    ["100 200\n300 400", /no header/],
    ["PK\u0003\u0004", /Save it as CSV/],
    ["RIFF\0\0", /not text/],
    [`${"a,".repeat(200)}latency\n${"1,".repeat(200)}1`, /more than 200 columns/],
    [`a,latency\nb,1\n${",".repeat(1e6)}`, /Line 3 is longer than/],
    ["1.".repeat(1e6), /Line 1 is longer than/],
    ["1 ".repeat(5.1e6), /more than 5 million/],
    ["1\n".repeat(5.1e6), /more than 5 million/],
  ];
  for (const [text, problem] of REFUSED) {
    it(`refuses ${JSON.stringify(text.slice(0, 30))}`, () => assert.throws(() => csv(text), problem));
  }

  it("refuses a histogram, but not a column that counts the rows", () => {
    const reading = { onDoubt: () => undefined };
    assert.throws(() => csv("latency (ms),count\n1.0,3714\n1.1,6286", reading), /This is a histogram/);
    assert.deepEqual(csv("count,latency (ms)\n1,1.0\n2,1.1", reading).values, [1, 1.1]);
  });

  it("takes a doubtful comma as it is told to", () => {
    const [asPoint, asComma] = ["point", "comma"].map((decimal) => csv('a,latency\nb,"1,234"', { decimal }).values);
    assert.deepEqual([asPoint, asComma], [[1234], [1.234]]);
  });

  it("reads any table back, with any delimiter, line end and decimal mark", () => {
    const row = fc.tuple(fc.constantFrom("a", "b c", "é", "2ms"), fc.integer({ min: -1e6, max: 1e6 }));
    const style = fc.tuple(
      fc.constantFrom([",", "."], [";", ","], [";", "."], ["\t", ","], ["|", "."]),
      fc.constantFrom("\n", "\r\n", "\r"),
    );
    forAll(fc.tuple(fc.array(row, { minLength: 1 }), style), ([rows, [[delimiter, mark], end]]) => {
      const lines = [["device", "latency"], ...rows.map(([device, n]) => [device, String(n / 100).replace(".", mark)])];
      assert.deepEqual(csv(lines.map((cells) => cells.join(delimiter)).join(end)), {
        values: rows.map(([, n]) => n / 100),
        device: rows.map(([device]) => device),
      });
    });
  });

  it("gives a table or a sentence for any jumble", () => {
    const piece = fc.constantFrom(...'latency device 1 2.5 NA total # [ ] - e , ; \t \n \n "'.split(" "), " ");
    forAll(
      fc.array(piece, { maxLength: 30, size: "max" }),
      (pieces) => {
        let values = [];
        try {
          ({ values } = csv(pieces.join("")));
        } catch (error) {
          assert.equal(error.constructor, Error, error.stack);
        }
        assert.ok(values.every((value) => Math.abs(value) !== Infinity));
      },
      1000,
    );
  });
});

describe("reading lists and rows", () => {
  it("takes null, NaN and a gap for a missed response", async () => {
    assert.deepEqual((await given([1, null, NaN, undefined])).values, [1, NaN, NaN, NaN]);
  });

  it("takes typed arrays and numbers as text", async () => {
    for (const list of [Int32Array.of(1, 2), Float32Array.of(1, 2), BigInt64Array.of(1n, 2n), [1n, "2"]])
      assert.deepEqual(await given(list), { values: [1, 2] });
  });

  it("leaves blank what a row lacks", async () => {
    const rows = [{ latency: 1 }, { device: "a", latency: 2 }];
    assert.deepEqual(await given({ rows }), { values: [1, 2], device: ["", "a"] });
  });

  it("applies the decimal mark to text, and never to true numbers", async () => {
    assert.deepEqual((await given([{ heat: 20.5, latency: "1,234" }], { decimal: "comma" })).values, [1.234]);
    assert.deepEqual((await given([{ latency: 1.234 }], { decimal: "comma" })).values, [1.234]);
  });

  it("hands over long text and many rows whole, even where a piece ends inside a character", async () => {
    const rows = Array.from({ length: 30_000 }, (_, latency) => ({ device: "🎹".repeat(20), latency }));
    const expected = { values: rows.map(({ latency }) => latency), device: rows.map(({ device }) => device) };
    // One of the two texts has each character at an odd place.
    for (const payload of [rows, csvOf(rows), `\n${csvOf(rows)}`, Buffer.from(csvOf(rows))])
      assert.deepEqual(await given(payload), expected);
  });

  it("names the row that is wrong", async () => {
    await assert.rejects(given([1, Infinity]), /Row 2: "Infinity"/);
    await assert.rejects(given([[1, 2]]), /Row 1 is a list/);
    await assert.rejects(given([{}]), /rows are empty/);
    await assert.rejects(given(new Array(5_000_001)), /more than 5 million/);
  });
});
