// Prices, dates and symbols as people read them.

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const OSI = /^(.+)(\d\d)(\d\d)(\d\d)([CP])(\d{8})$/;
const COUNT = new Intl.NumberFormat("en-US");

// A price is in 1/10,000 dollar. It shows cents, and any finer digits that it has.
export const dollars = (price) => (price / 10000).toFixed(4).replace(/0{1,2}$/, "");

export const count = (number) => COUNT.format(number);

export const clock = (timeMs) => new Date(timeMs).toTimeString().slice(0, 8);

export const capital = (word) => word.charAt(0).toUpperCase() + word.slice(1);

// Of "2027-01-15" or 20270115.
export function day(date) {
  const [, year, month, ofMonth] = String(date).match(/(\d{4})-?(\d\d)-?(\d\d)/);
  return `${Number(ofMonth)} ${MONTHS[month - 1]} ${year}`;
}

export const root = (symbol) => symbol.match(OSI)?.[1] ?? "";

// "15Jan27 100C" for a series, and "+1 15Jan27 100C −1 105C" for a strategy.
export function brief(symbol) {
  let lastExpiry = "";
  const legs = symbol.split(" ").map((leg) => {
    const [name, ratio] = leg.split("*").reverse();
    const parts = name.match(OSI);
    const words = [ratio?.replace("-", "−")];
    if (parts) {
      const [, , year, month, ofMonth, kind, strike] = parts;
      const expiry = `${Number(ofMonth)}${MONTHS[month - 1]}${year}`;
      words.push(expiry !== lastExpiry && expiry, `${strike / 1000}${kind}`);
      lastExpiry = expiry;
    } else {
      words.push(name);
    }
    return words.filter(Boolean).join(" ");
  });
  return legs.join(" ");
}

// The same, after the root of its first option.
export function named(symbol) {
  const roots = symbol.split(/[ *]/).map(root);
  return `${roots.find(Boolean) ?? ""} ${brief(symbol)}`.trim();
}
