const assert = require("node:assert/strict");
const { browserHosts, hostNames, isLoopback } = require("../../../../dist/lib/app/access/addresses");
const { isCrossSite, isOwnHost } = require("../../../../dist/lib/app/access/cross-site");
const { isDashboard } = require("../../../../dist/lib/app/access/site");

function sorts(test, yes, no) {
  assert.deepEqual(
    [...yes, ...no].filter((each) => test(each)),
    yes,
  );
}

describe("the rules of access", () => {
  it("know loopback from every other address", () => {
    sorts(
      isLoopback,
      ["127.0.0.1", "127.9.9.9", "::1", "localhost"],
      ["0.0.0.0", "::", "0", "", "192.0.2.1", "127.0.0.1.example"],
    );
  });

  it("answer to addresses and to listed names only", () => {
    const names = hostNames("127.0.0.1", " Robots.example:443, ");
    sorts(
      (host) => isOwnHost(host, names),
      ["127.0.0.1:1880", "[::1]:1880", "LOCALHOST", "192.0.2.1", "robots.example:8443", "robots.example."],
      [
        "",
        "other.example",
        "127.0.0.1.example:1880",
        "localhost.example",
        "a@127.0.0.1",
        "127.0.0.1:1@a.example",
        "a.robots.example",
      ],
    );
    assert.deepEqual(hostNames("127.0.0.1"), []);
    assert.ok(hostNames("0.0.0.0").some((name) => name.endsWith(".local")));
  });

  it("tell another website by any one of its marks", () => {
    const own = "http://192.0.2.1:1880";
    sorts(
      (headers) => isCrossSite({ host: "192.0.2.1:1880", ...headers }),
      [
        { origin: "null" },
        { origin: "http://192.0.2.1" },
        { origin: `${own}0` },
        { "sec-fetch-site": "same-site" },
        { "sec-fetch-site": "cross-site", origin: own },
        { referer: "http://other.example/" },
      ],
      [
        {},
        { origin: own },
        { referer: `${own}/dashboard` },
        { "sec-fetch-site": "none" },
        { host: "a.example:443", origin: "https://a.example" },
      ],
    );
  });

  it("give the operator no path that leads out of the dashboard", () => {
    sorts(
      (path) => isDashboard(path, { dashboard: "/dashboard" }),
      ["/dashboard", "/dashboard/show", "/dashboard-files/lab/a..b.csv"],
      [
        "/",
        "/dashboards",
        "/dashboard/../flows",
        "/dashboard/%2E%2e/flows",
        "/dashboard/..%2fflows",
        "/dashboard/..\\flows",
      ],
    );
  });

  it("give addresses that a tablet can type", () => {
    const cards = () => ({
      lo: [{ address: "127.0.0.1", family: "IPv4", internal: true }],
      wifi: [
        { address: "192.0.2.7", family: "IPv4" },
        { address: "2001:db8::7", family: "IPv6" },
      ],
    });
    assert.deepEqual(browserHosts("0.0.0.0", cards), ["127.0.0.1", "192.0.2.7"]);
    assert.deepEqual(browserHosts("::1", cards), ["[::1]"]);
  });
});
