// The words by which brokers label cash, totals, kinds of assets and accounts.
import { fold } from "../grid.js";

export const TICKER = /^[A-Z][A-Z\d./-]{0,11}$/;

const CASH =
  /(?<!\p{L})(cash|sweep|fdic|barbestand|guthaben|kontostand|kasse|geldmarkt|esp[eè]ces|efectivo|contanti|dinheiro|saldo|kontante?r?|likvider|got[oó]wka|наличные)(?!\p{L})|money market|pending activity|settlement fund|core (position|account)|bank deposit|verrechnungskonto|(?<!\p{L})(liquidit|liquidez|liquide mi|likvida)|^(u\.?s\.? dollars?|euros?|pound sterling)$|[現现]金|預り金|현금|예수금/iu;
export const saysCash = (text: string): boolean => CASH.test(text);

/** American money-market funds have five letters that end in XX. Fidelity marks the one that holds the cash with **. */
export const MONEY_FUND = /^[A-Z]{3}XX$|\*\*$/;

const KIND =
  /^(long|short|individual|unit|investment|us|domestic|foreign|international|common|preferred|other|mutual|exchangetraded|closedend|corporate|municipal|government|and)*(stocks?|shares|equit(y|ies)|et[fp]s?|funds?|trusts|products|bonds?|fixedincome|options?|futures?|crypto(currenc(y|ies))?|commodities|alternatives|securities|positions?|holdings|investments|assets|cash(and)?(cash)?(equivalents|investments)?|coreaccount|aktien|anleihen|fonds|actions|obligations|acciones|bonos|azioni|obbligazioni|aandelen|obligaties|aktier|fonder|acoes|longs?|shorts?)$/;
/** Whether it names a kind of asset, as a heading does. */
export const isKindOfAsset = (text: string): boolean => text.length < 60 && KIND.test(fold(text));

const TOTAL =
  /^((account|positions?|portfolio|grand|sub)?totals?(account|portfolio|(account|market|portfolio)?value|assets|holdings|for.*)?|subtotal.*|net(account|asset|liquidati(on|ng))value|(account|portfolio)value|(sub)?totaal|totale|totalt|summa|razem|gesamt(summe|wert)?|depotwert|(zwischen)?summe|[合小][計计]|합계|итого)$/;
export const isTotal = (text: string): boolean => text.length < 100 && TOTAL.test(fold(text));

/** "Stocks" for "Total of Stocks". Many funds' names begin with Total too. */
export function totalledIn(text: string): string | undefined {
  const found = /^(?:total[et]?|totaal|summe|summa) (?:of )?(.+)|(.+) (?:sub-?)?totals?:?$/i.exec(text.slice(0, 100));
  return found?.[1] ?? found?.[2];
}

export const SHORT = /^(s|shorts?|short(open)?(positions?|stocks?|sales?)|leer(verkauf)?)$/;

const ACCOUNT = /\b(account|acct|brokerage|taxable|individual|joint|plan|depot|konto|compte)\b/i;
const SHELTERED = /\b(ira|roth|hsa|isa|sipp|rrsp|tfsa|pea|isk|pension|retirement|529|457)\b|\b40[13] ?\(?[kab]\b/i;
/** Whether the name is that of a kind of account in which gains are not taxed. */
export const soundsSheltered = (name: string): boolean => SHELTERED.test(name.replaceAll("_", " "));
export const soundsLikeAccount = (text: string): boolean => ACCOUNT.test(text) || soundsSheltered(text);
