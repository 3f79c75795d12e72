// One request to a provider. No other code of the product uses the network.
import { setTimeout as pause } from "node:timers/promises";
import { version } from "../../../package.json";
import { count } from "../contract/wording.js";
import { MEGABYTE } from "../data/limits.js";

export const REQUEST_LIMITS = {
  tries: 3,
  /** Without a byte from the provider. */
  silenceMs: 15_000,
  /** For one try, however steadily its reply arrives. */
  replyMs: 120_000,
  /** Before the second try. It doubles for each later one. */
  firstPauseMs: 1000,
  /** A provider that asks for a longer wait is not waited for. */
  longestPauseMs: 30_000,
  /** Sixty years of Tiingo's daily rows take 4 MB. */
  replyBytes: 32 * MEGABYTE,
};

const URL_VARIABLE = "FRONTIER_LENS_PROVIDER_URL";
const USER_AGENT = `Mozilla/5.0 (compatible; frontier-lens/${version})`;
const MOST_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_FAULTS = [408, 429, 500, 502, 503, 504];

/** Why a download failed, with the remedy. No other ticker is tried after it. */
export class DownloadFault extends Error {}

/** A fault that another try may not meet. */
class PassingFault extends DownloadFault {
  constructor(
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

export interface Reply {
  status: number;
  body: Buffer;
}

/** The provider's own scheme and host, unless the environment replaces them. A faulty replacement is never ignored. */
export function originFor(own: string): string {
  const given = process.env[URL_VARIABLE];
  if (!given) return own;
  if (/^https?:\/\//i.test(given) && URL.canParse(given)) return new URL(given).origin;
  throw new DownloadFault(`${URL_VARIABLE} is no address. Write it like https://proxy.example:8443, or unset it.`);
}

/** Retry-After is a number of seconds, or a date. */
function waitAskedBy({ headers }: Response): number {
  const asked = headers.get("retry-after") ?? "";
  return (/^\d+$/.test(asked) ? 1000 * Number(asked) : Date.parse(asked) - Date.now()) || 0;
}

/** Follows a redirect only on the same host, since the user agreed to no other. */
async function follow(url: URL, options: RequestInit, redirects = 0): Promise<Response> {
  const response = await fetch(url, { ...options, redirect: "manual" });
  if (!REDIRECTS.includes(response.status)) return response;
  const next = new URL(response.headers.get("location") ?? "", url);
  if (next.origin === url.origin && redirects < MOST_REDIRECTS) return follow(next, options, redirects + 1);
  throw new DownloadFault(
    `${url.host} redirects to ${next.host}, which is not followed. The network may need a login.`,
  );
}

async function readBody({ body }: Response, mostBytes: number, onChunk: () => void): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > mostBytes)
      throw new DownloadFault(`The reply is larger than ${mostBytes / MEGABYTE} MB, as no history is.`);
    chunks.push(chunk);
    onChunk();
  }
  return Buffer.concat(chunks);
}

async function tryOnce(url: URL, { headers, signal, limits }: Required<Options>): Promise<Reply> {
  const ending = new AbortController();
  const [silence, deadline] = [limits.silenceMs, limits.replyMs].map((ms) => setTimeout(() => ending.abort(), ms));
  try {
    const response = await follow(url, {
      headers: { "user-agent": USER_AGENT, ...headers },
      signal: AbortSignal.any([signal, ending.signal]),
    });
    const { status } = response;
    if (PASSING_FAULTS.includes(status)) {
      const what = status === 429 ? "refuses further requests for now" : "is out of order";
      throw new PassingFault(`${url.host} ${what} (status ${status}).`, waitAskedBy(response));
    }
    return { status, body: await readBody(response, limits.replyBytes, () => silence.refresh()) };
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof DownloadFault) throw error;
    if (ending.signal.aborted) throw new PassingFault(`${url.host} did not answer in time.`);
    // The error's own message may quote a header, and so the key.
    const code = (error as { cause?: { code?: string } }).cause?.code ?? "no connection";
    throw new PassingFault(`The connection to ${url.host} failed (${code}).`);
  } finally {
    for (const timer of [silence, deadline]) clearTimeout(timer);
    // This closes a reply that was not read to its end.
    ending.abort();
  }
}

interface Options {
  headers?: Record<string, string>;
  signal?: AbortSignal;
  limits?: typeof REQUEST_LIMITS;
}

/** Gives any reply that another try would not improve on. On abort it rejects with the signal's reason. */
export async function get(url: URL, options: Options = {}): Promise<Reply> {
  const { headers = {}, signal = new AbortController().signal, limits = REQUEST_LIMITS } = options;
  for (let tries = 1; ; tries++) {
    try {
      return await tryOnce(url, { headers, signal, limits });
    } catch (error) {
      if (!(error instanceof PassingFault)) throw error;
      const { message, waitMs } = error;
      if (waitMs > limits.longestPauseMs)
        throw new DownloadFault(`${message} Try again in ${count(Math.ceil(waitMs / 60_000), "minute")}, as it asks.`);
      if (tries === limits.tries) throw new DownloadFault(`${message} It was tried ${tries} times. Try again later.`);
      const pauseMs = Math.max(waitMs, limits.firstPauseMs * 2 ** (tries - 1));
      await pause(pauseMs, undefined, { signal }).catch(() => signal.throwIfAborted());
    }
  }
}
