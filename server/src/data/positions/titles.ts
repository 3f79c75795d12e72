// Which account the rows of a file are in: by their cells, or else by the titles above them.
import { accountIn, type WrittenAccount } from "./accounts.js";
import { isKindOfAsset, isTotal, saysCash, soundsLikeAccount, totalledIn } from "./words.js";

const LONGEST_TITLE = 100;
/** What a title says besides the account. */
const AROUND_NAME = /^positions for (account )?|^account( name| number)?: | as of .*|,? ?\d+[-/.]\d\d?[-/.]\d+/gi;

export class Accounts {
  private readonly known = new Map<string, WrittenAccount>();
  private current: WrittenAccount = { name: "", number: "" };
  /** Whether a title has named the account since the last position. */
  private isTitled = false;

  /**
   * Whether the title names an account. One above a header does, unless it names a kind of asset. Elsewhere it must
   * sound like one, or be a number alone.
   */
  title(text: string, isAboveHeader: boolean): boolean {
    if (text.length > LONGEST_TITLE || isKindOfAsset(text)) return false;
    const { name, number } = accountIn(text.replace(AROUND_NAME, ""));
    const isPlain = soundsLikeAccount(text) || (number !== "" && (name === "" || isAboveHeader));
    if (!isPlain && (!isAboveHeader || this.isTitled)) return false;
    if (/total|value|balance/i.test(text) || (saysCash(text) && !number)) return false;
    this.use({ name, number, isGuess: !number }, `${name} ${number}`);
    return (this.isTitled = true);
  }

  /** Begins another account, unless a title has done so. */
  next(): void {
    if (!this.isTitled) this.current = { name: "", number: "" };
  }

  /** The account of a position with these cells. Where they are empty, it is that of the row above. */
  of(written: string, named: string): WrittenAccount {
    const [first, second] = [written, /^(cash|margin|short)$/i.test(named) ? "" : named].map(accountIn);
    const account = { name: second.name || first.name, number: first.number || second.number };
    if ((account.name || account.number) && ![written, named].some((cell) => isTotal(cell) || totalledIn(cell)))
      this.use(account, first.number || `${first.name} ${second.name} ${second.number}`);
    this.isTitled = false;
    return this.current;
  }

  private use(account: WrittenAccount, key: string): void {
    this.known.set(key, (this.current = this.known.get(key) ?? account));
  }
}
