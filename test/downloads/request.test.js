import { gzipSync } from "node:zlib";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { get, originFor, REQUEST_LIMITS } from "../../server/src/downloads/request.ts";
import { replaceProviders, startProvider, URL_VARIABLE } from "./provider.js";

const { url, script, requests, stop } = await replaceProviders();
afterAll(stop);
beforeEach(() => void (script.length = requests.length = 0));

const ask = (limits, signal) =>
  get(new URL(url), { signal, limits: { ...REQUEST_LIMITS, firstPauseMs: 1, ...limits } });
const thrice = (reply) => script.push(reply, reply, reply);

test("a passing fault is tried again, and a lasting one is not", async () => {
  script.push([503, ""], (response) => response.destroy(), [200, "prices"], [404, "unknown"]);
  expect(String((await ask()).body)).toBe("prices");
  expect((await ask()).status).toBe(404);
  expect(requests).toHaveLength(4);
});

test("the tries are bounded", async () => {
  thrice([429, "Too Many Requests"]);
  await expect(ask()).rejects.toThrow(/refuses further requests.*429.*tried 3 times/);
  expect(requests).toHaveLength(3);
});

test.each([
  ["seconds", () => "1"],
  ["a date", () => new Date(Date.now() + 2000).toUTCString()],
])("Retry-After is waited for, as %s", async (_, wait) => {
  const asked = wait();
  script.push([429, "", { "retry-after": asked }], [200, ""]);
  await ask();
  const due = asked === "1" ? requests[0].time + 1000 : Date.parse(asked);
  expect(requests[1].time).toBeGreaterThan(due - 20);
});

test("a long Retry-After ends the download, and is passed on", async () => {
  script.push([429, "", { "retry-after": "3600" }]);
  await expect(ask()).rejects.toThrow(/Try again in 60 minutes/);
  expect(requests).toHaveLength(1);
});

function trickle(response) {
  const timer = setInterval(() => response.write(" "), 5);
  response.on("close", () => clearInterval(timer));
}

test.each([
  ["never starts", () => {}, { silenceMs: 50 }],
  ["stops half way", (response) => response.write("["), { silenceMs: 50 }],
  ["never ends", trickle, { replyMs: 100 }],
])("a reply that %s times out", async (_, reply, limits) => {
  thrice(reply);
  await expect(ask(limits)).rejects.toThrow(/did not answer in time/);
});

test("a reply that is cut short is no reply", async () => {
  thrice((response) => response.writeHead(200, { "content-length": 100 }).write("Date,USD", () => response.destroy()));
  await expect(ask()).rejects.toThrow(/connection .* failed/);
});

test("the size of a reply is capped, as it is once unpacked", async () => {
  script.push([200, gzipSync(Buffer.alloc(3 << 20)), { "content-encoding": "gzip" }]);
  await expect(ask({ replyBytes: 1 << 20 })).rejects.toThrow(/larger than 1 MB/);
  expect(requests).toHaveLength(1);
});

test.each([
  ["a request", () => {}],
  ["a wait", [429, "", { "retry-after": "25" }]],
])("cancelling ends %s", async (_, reply) => {
  const [cancelling, reason] = [new AbortController(), new Error("cancelled")];
  script.push(reply);
  const asked = ask({}, cancelling.signal);
  await vi.waitUntil(() => requests.length > 0, 60_000);
  cancelling.abort(reason);
  await expect(asked).rejects.toBe(reason);
  expect(requests).toHaveLength(1);
});

test("a redirect is followed on the same host only, and not for ever", async () => {
  const other = await startProvider();
  script.push([302, "", { location: "/moved" }], [200, "prices"], [302, "", { location: other.url }]);
  expect(String((await ask()).body)).toBe("prices");
  await expect(ask()).rejects.toThrow(/not followed/);
  expect(other.requests).toEqual([]);
  other.stop();
  script.push(...Array(9).fill([302, "", { location: "/again" }]));
  await expect(ask()).rejects.toThrow(/not followed/);
});

test("the environment replaces the scheme, host and port, and a faulty value is not passed over", () => {
  vi.stubEnv(URL_VARIABLE, `${url}/path?query`);
  expect(originFor("own")).toBe(url);
  vi.stubEnv(URL_VARIABLE, "no address");
  expect(() => originFor("own")).toThrow(/is no address/);
  vi.unstubAllEnvs();
});
