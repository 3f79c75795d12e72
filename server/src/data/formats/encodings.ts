// Bytes to text. Numbers read the same in any code page, but names do not.
import { isAscii, isUtf8 } from "node:buffer";
import { quoted, type Reading, refuseFile } from "../model.js";
import { rankCodePages } from "./code-pages.lazy.js";
import { bufferOf } from "./unpacking.js";

/** Bytes 0x80 to 0x9F. Some versions of Node decode "windows-1252" as Latin-1, which has controls there. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
const SNIFFED = 2000;
/** What other code pages look like in Windows-1252, and Western words seldom do. */
const NOT_WESTERN = [
  /([\xa1-\uffff])(?!\1)[\xa1-\uffff]{2}|[ÂÃ][\xa0-\xbf]/,
  // The first bytes of Japanese characters.
  /[\x80-\x9fƒ]|[‚„†‡ˆ‰Š‹ŒŽ•˜][@-\xff]/,
  // Polish, Turkish and Czech letters.
  /[a-z][³¹¿£¥¯¾ýþð][a-z]|[èøìù]\p{L}{0,4}[íáý]/iu,
];
/** Windows' numbers for the code pages whose names do not hold the number. */
const NUMBERED: Record<string, string | undefined> = {
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  10000: "macintosh",
  32768: "macintosh",
  32769: "windows-1252",
  367: "windows-1252",
  65001: "utf-8",
};

export function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, SNIFFED);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

export function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  if (decoder.encoding !== "windows-1252") return decoder.decode(bytes);
  return bufferOf(bytes)
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

export const decodeCodePage = (bytes: Uint8Array, codePage: number): string =>
  decodeAs(bytes, NUMBERED[codePage] ?? `windows-${codePage}`);

/** The standard name of an encoding, however people write it: SJIS, cp932, Windows-1251 or utf_8. */
function standardName(written: string): string | undefined {
  const number = /^(?:cp|windows|ms)?[-_ ]?(\d+)$/i.exec(written)?.[1] ?? "";
  for (const name of [
    written,
    written.replace(/[_ ]/g, "-").replace(/-sig$/i, ""),
    written.replace(/[-_ ]/g, ""),
    NUMBERED[number] ?? `windows-${number}`,
  ])
    try {
      return new TextDecoder(name).encoding;
    } catch {
      // The next spelling may be known.
    }
  return undefined;
}

/** `others` are the code pages that might be meant instead. It is absent where there is no doubt. */
function detect(bytes: Uint8Array): { text: string; encoding: string; others?: string[] } {
  const order = utf16Order(bytes);
  if (order) return { text: decodeAs(bytes, order), encoding: "UTF-16" };
  if (isAscii(bytes)) return { text: bufferOf(bytes).toString("latin1"), encoding: "UTF-8" };
  if (isUtf8(bytes) || (bytes[0] === 0xef && bytes[1] === 0xbb))
    return { text: decodeAs(bytes, "utf-8"), encoding: "UTF-8" };
  const western = { text: decodeAs(bytes, "windows-1252"), encoding: "Windows-1252" };
  if (!NOT_WESTERN.some((sign) => sign.test(western.text))) return western;
  const {
    ranked: [best, ...rest],
    isSure,
  } = rankCodePages(bytes, decodeAs);
  const others = isSure ? undefined : rest;
  return best === "windows-1252" ? { ...western, others } : { text: decodeAs(bytes, best), encoding: best, others };
}

/** The name of a file in an archive. */
export const decodeName = (bytes: Uint8Array): string => detect(bytes).text;

export function decode(bytes: Uint8Array, reading: Reading): string {
  const { encoding: written } = reading.settings;
  const refuseName = () =>
    refuseFile(
      reading,
      "invalid-value",
      `${quoted(written ?? "")} is no known encoding. Write one such as shift_jis, gbk or windows-1252.`,
      {
        setting: "encoding",
      },
    );
  const asked = written === undefined ? undefined : (standardName(written) ?? refuseName());
  // A byte-order mark outranks the setting, so that a glob may mix a code page with Unicode.
  const isUnicode = utf16Order(bytes) !== undefined || (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf);
  const { text, encoding, others } =
    asked && !isUnicode ? { text: decodeAs(bytes, asked), encoding: asked, others: undefined } : detect(bytes);
  reading.notes.push(encoding);
  const at = others ? text.search(/\P{ASCII}/u) : text.indexOf("\ufffd");
  if (at < 0) return text;
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < at; end = text.indexOf("\n", end + 1)) line++;
  const [shown] = text.slice(at, at + 20).split(/[\r\n\t,;|"]/);
  const message = `read as ${encoding}, it has ${quoted(shown)}, so names may be garbled. Set encoding, or save it as UTF-8.`;
  const encodings = others && [encoding.toLowerCase(), ...others].slice(0, 5);
  reading.remarks.push({ code: "unknown-encoding", line, message, encodings });
  return text;
}
