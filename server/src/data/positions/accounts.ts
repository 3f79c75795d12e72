// The accounts of a broker's files, and what to call them without giving away their numbers.
import { fold, groupBy } from "../grid.js";
import type { AccountName } from "./model.js";

/** An account as a file writes it. Either part may be empty. */
export interface WrittenAccount {
  name: string;
  number: string;
  /** The name is a title of the file, which may be about anything. */
  isGuess?: boolean;
}

const LONGEST = 100;
/** Brokers shorten a number to "...123" or "XXXX-1234". */
const SHORTENED = /(^|[.…*#Xx])[.…*#Xx-]\d{3,4}$/;
const digitsOf = (text: string) => text.replace(/\D/g, "");
const isAccountNumber = (word: string) => digitsOf(word).length >= 5 || SHORTENED.test(word);

/** "Roth IRA 12345678" as its name and its number. */
export function accountIn(text: string): WrittenAccount {
  // A number may be written in groups.
  const words = text
    .slice(0, LONGEST)
    .replace(/\d[\d ]{5,}\d/g, digitsOf)
    .split(/\s+/);
  if (words.length === 1 && /\d{4}/.test(text)) return { name: "", number: words[0] };
  const name = words.filter((word) => !isAccountNumber(word)).join(" ");
  return { name: name.replace(/^[ :–-]+|[ :–-]+$/g, ""), number: words.filter(isAccountNumber).join("") };
}

/** At most four digits, and at most half of a whole number. */
function endingOf(number: string): string {
  const digits = digitsOf(number);
  return digits.slice(digits.length - Math.min(4, SHORTENED.test(number) ? digits.length : digits.length >> 1));
}

/** Brokers put an account's number in a file's name too. */
const withoutNumbers = (stem: string) =>
  stem.replace(/\d[\d -]{3,}\d/g, (number) => (/^\d{4}-\d\d-\d\d$/.test(number) ? number : `…${endingOf(number)}`));

/** Each goes by its name. Those that share one get their number's ending, or else their file's name, or else a count. */
export function accountNames(accounts: (WrittenAccount & { stem: string })[]): AccountName[] {
  const named = accounts.map(({ name, number, stem }) => {
    const [ending, file] = [endingOf(number), withoutNumbers(stem)];
    return { label: name || (ending ? `…${ending}` : file), aliases: [name, file].filter(Boolean), ending, file };
  });
  const tellApart = (by: (one: (typeof named)[number], rank: number) => string) => {
    for (const alike of groupBy(named, ({ label }) => fold(label)).values()) {
      const labels = alike.map((one, rank) => `${one.label} ${by(one, rank)}`.trim());
      if (new Set(labels).size > 1) alike.forEach((one, rank) => (one.label = labels[rank]));
    }
  };
  tellApart(({ label, ending }) => (ending && !label.endsWith(ending) ? `…${ending}` : ""));
  tellApart(({ file }) => `(${file})`);
  tellApart((_, rank) => `(${rank + 1})`);
  return named.map(({ label, aliases, ending }) => ({ label, aliases, ending }));
}

/** Hides these numbers in a text, in a time that does not depend on how many they are. */
export function masking(accounts: WrittenAccount[]): (text: string) => string {
  const numbers = new Set(accounts.map(({ number }) => number).filter((number) => /\d{4}/.test(number)));
  const lengths = [...new Set([...numbers].map(({ length }) => length))].sort((a, b) => b - a);
  return (text) => {
    if (!/\d{4}/.test(text)) return text;
    let masked = "";
    for (let i = 0; i < text.length;) {
      const length = lengths.find((one) => numbers.has(text.slice(i, i + one)));
      masked += length ? "…" : text[i];
      i += length ?? 1;
    }
    return masked;
  };
}
