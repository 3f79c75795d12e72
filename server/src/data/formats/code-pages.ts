// Which code page a text is in, where it is not Unicode. A table has only a few words to judge by, too few for the
// statistics of prose, so chardet only ranks the pages that give known headers or everyday characters equally well.
import { analyse } from "chardet";
import { countOf } from "../grid.js";
import { fieldOf, isDateWord } from "../parse/fields.js";
import { bufferOf } from "./unpacking.js";

/** For each page of two-byte characters, the bytes of its everyday ones: punctuation, kana, Hangul, first-level Han. */
const EVERYDAY_BYTES = {
  shift_jis: /[\x81-\x83\x88-\x98][\x40-\xfc]|[\xa6-\xdf]{3,}(?![\x80-\xff])/g,
  "euc-kr": /[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]/g,
  gbk: /[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/g,
  "euc-jp": /[\xa1-\xa5\xb0-\xcf][\xa1-\xfe]/g,
  big5: /[\xa1-\xc6][\x40-\x7e\xa1-\xfe]/g,
};
/** For each page of single bytes, what a word in it looks like. */
const WORDS = {
  "windows-1251": /^[А-ЯЁІЇЄ]*[а-яёіїє]*$/,
  "windows-1252": /^(?=.*[a-z])(?!.*(\P{ASCII}{3}|[èøìù].{0,4}[íá]))[a-zà-ïñ-öø-üßœšž]+$/iu,
  "windows-1254": /^(?=.*[a-zA-Z])[a-zA-ZçğıöşüÇĞİÖŞÜ]+$/,
  "windows-1250": /^(?=.*[a-z])(?!.*\P{ASCII}{4})\p{Script=Latin}+$/iu,
  "windows-1253": /^(?=\p{Script=Greek}+$)\p{Lu}*\p{Ll}*$/u,
  "windows-1255": /^[א-ת]+$/,
  "windows-1256": /^[ء-ي]+$/,
};
/** chardet's names, where they are not those above. */
const SAME_LETTERS: Record<string, string | undefined> = {
  gb18030: "gbk",
  "iso-8859-1": "windows-1252",
  "iso-8859-2": "windows-1250",
  "iso-8859-7": "windows-1253",
  "iso-8859-8": "windows-1255",
  "iso-8859-9": "windows-1254",
};
const SAMPLED_BYTES = 1_000_000;
const SAMPLED_CELLS = 500;
const PLAIN_LEAD = 0.2;

/** The distinct cells that are not ASCII, with a character for each byte. No page has these separators in a pair. */
function sampleOf(bytes: Uint8Array): string[] {
  const cells = bufferOf(bytes)
    .toString("latin1", 0, SAMPLED_BYTES)
    .split(/[\r\n\t,;"]/);
  if (bytes.length > SAMPLED_BYTES) cells.pop();
  return [...new Set(cells.filter((cell) => cell.length < 200 && /[\x80-\xff]/.test(cell)))].slice(0, SAMPLED_CELLS);
}

/** The code pages that could have written the text, the likeliest first. There is always one. */
export function rankCodePages(
  bytes: Uint8Array,
  decodeAs: (bytes: Uint8Array, page: string) => string,
): { ranked: string[]; isSure: boolean } {
  const written = sampleOf(bytes).join("\n");
  const sample = Buffer.from(written, "latin1");
  const highBytes = (text: string) => text.replace(/\p{ASCII}/gu, "").length;
  const decoded = (page: string) => decodeAs(sample, page);
  const shareOfWords = (page: string, word: RegExp) => {
    const words = decoded(page)
      .split(/[\s!-@[-`{-~’“”–—™®€]+/)
      .filter(highBytes);
    return countOf(words, (one) => word.test(one)) / words.length;
  };
  const shares = [
    ...Object.entries(EVERYDAY_BYTES).map(([page, everyday]) => {
      // Half-width katakana share their bytes with every other page, so they count for little.
      const rest = written.replace(everyday, (found) => (found.length > 2 ? found.slice(found.length >> 1) : ""));
      return { page, share: decoded(page).includes("\ufffd") ? 0 : 1 - highBytes(rest) / highBytes(written) };
    }),
    ...Object.entries(WORDS).map(([page, word]) => ({ page, share: shareOfWords(page, word) })),
  ];
  const confidence = new Map(
    analyse(sample).map(({ name, confidence }) => [SAME_LETTERS[name.toLowerCase()] ?? name.toLowerCase(), confidence]),
  );
  const isHeader = (cell: string) => highBytes(cell) > 0 && (isDateWord(cell) || fieldOf(cell) !== undefined);
  // A text whose every word could be Western most likely is.
  const headStart = (page: string, share: number) => (page === "windows-1252" && share === 1 ? 2 * PLAIN_LEAD : 0);
  const scored = shares
    .filter(({ share }) => share >= 0.5)
    .map(({ page, share }) => ({
      page,
      score:
        share +
        Number(decoded(page).split(/[\n|]/).some(isHeader)) +
        (confidence.get(page) ?? 0) / 500 +
        headStart(page, share),
    }))
    .sort((a, b) => b.score - a.score);
  const [best, next] = scored;
  const isSure = best?.score >= 0.9 && best.score - (next?.score ?? 0) >= PLAIN_LEAD;
  return { ranked: [...new Set([...scored.map(({ page }) => page), "windows-1252"])], isSure };
}
