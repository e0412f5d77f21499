// Reading figures as people type and paste them. The server reads them again: see registers/pages/fields.py.
const bare = (text) => text.replace(/[\s€']/g, "").replace("−", "-");
const signs = (decimalComma) => (decimalComma ? [",", "."] : [".", ","]);

function inStyle(text, [point, group]) {
  const whole = `(\\d+|[1-9]\\d{0,2}([${group}]\\d{3})+)`;
  const fits = new RegExp(`^[+-]?(${whole}([${point}]\\d+)?|[${point}]\\d+)$`).test(bare(text));
  return fits ? bare(text).replaceAll(group, "").replace(point, ".") : null;
}

// NaN for what is no number, and for a bare 1.234 in Italian, which could mean two things.
export function parse(text, decimalComma) {
  const [own, other] = [inStyle(text, signs(decimalComma)), inStyle(text, signs(!decimalComma))];
  const ambiguous = own && other && bare(text).includes(signs(decimalComma)[1]);
  return ambiguous ? NaN : Number(own ?? other ?? NaN);
}

// The rows of a block copied from a spreadsheet. Where its cells show one number style, that settles a 1.234 among them.
export function readBlock(clipboard, decimalComma) {
  const block = clipboard.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
  const shown = [true, false].filter((comma) =>
    block.flat().some((cell) => inStyle(cell, signs(comma)) && !inStyle(cell, signs(!comma))));
  if (shown.length !== 1) return block;
  return block.map((line) => line.map((cell) => inStyle(cell, signs(shown[0]))?.replace(".", signs(decimalComma)[0]) ?? cell));
}

export function fill(sentence, values) {
  return sentence.replace(/%\((\w+)\)s/g, (_, name) => values[name]);
}

// As registers/pages/plausibility.py.
export function doubts(values, usual, { figures, timesOff, quotient, words, decimalComma }) {
  const write = (value) => value.toLocaleString(decimalComma ? "it" : "en", { maximumFractionDigits: 8, useGrouping: "always" });
  const found = values.flatMap((value, i) => {
    const other = Number(usual[i] ?? 0);
    const far = value && other && Math.max(Math.abs(value / other), Math.abs(other / value)) >= timesOff;
    return far ? [fill(words.far, { figure: figures[i], value: write(value), usual: write(other) })] : [];
  });
  const price = values[1] / values[0];
  if (quotient && values.every(Boolean) && (Math.abs(price) < quotient.least || Math.abs(price) > quotient.most)) {
    found.push(fill(words.quotient, { value: write(Number(price.toPrecision(6))), unit: quotient.unit }));
  }
  return found;
}
