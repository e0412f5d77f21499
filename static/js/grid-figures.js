// Reading figures as people type and paste them. The server reads them again: see registers/pages/fields.py.
const bare = (text) => text.replace(/[\s€']/g, "").replace("−", "-");
const signs = (decimalComma) => (decimalComma ? [",", "."] : [".", ","]);

function inStyle(text, [point, group]) {
  const whole = `(\\d+|[1-9]\\d{0,2}([${group}]\\d{3})+)`;
  const fits = new RegExp(`^[+-]?(${whole}([${point}]\\d+)?|[${point}]\\d+)$`).test(bare(text));
  return fits ? bare(text).replaceAll(group, "").replace(point, ".") : null;
}

const readings = (text, decimalComma) => [inStyle(text, signs(decimalComma)), inStyle(text, signs(!decimalComma))];

// A bare 1.234 in Italian could mean two things.
export function isAmbiguous(text, decimalComma) {
  return readings(text, decimalComma).every(Boolean) && bare(text).includes(signs(decimalComma)[1]);
}

// NaN for what is no number, or is ambiguous.
export function parse(text, decimalComma) {
  return isAmbiguous(text, decimalComma) ? NaN : Number(readings(text, decimalComma).find(Boolean) ?? NaN);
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
