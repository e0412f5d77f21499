// Where the user is in a grid: the box with the focus, and the rectangle from it to a far corner.
export class Selection {
  #form;
  #active = null;
  #corner = null; // [row, column], or null for the active box alone

  constructor(form) {
    this.#form = form;
  }

  // The visible rows. A box that takes nothing is null.
  get rows() {
    return [...this.#form.querySelectorAll("[data-row]:not([hidden])")]
      .map((row) => [...row.querySelectorAll(".grid-box")].map((box) => box.querySelector("input")));
  }

  get isRange() {
    return this.block.flat().length > 1;
  }

  get topLeft() {
    const here = this.#position(this.#active);
    return here.map((value, axis) => Math.min(value, (this.#corner ?? here)[axis]));
  }

  get block() {
    if (!this.#active) return [];
    const here = this.#position(this.#active);
    const [top, left] = this.topLeft;
    const [bottom, right] = here.map((value, axis) => Math.max(value, (this.#corner ?? here)[axis]));
    return this.rows.slice(top, bottom + 1).map((line) => line.slice(left, right + 1));
  }

  start(input) {
    this.#active = input;
    this.#reach(null);
  }

  extendTo(input) {
    if (this.#active) this.#reach(this.#position(input));
  }

  extendBy(down, right) {
    const [row, column] = this.#corner ?? this.#position(this.#active);
    const corner = this.rows[row + down]?.[column + right];
    if (corner !== undefined) this.#reach([row + down, column + right]);
    corner?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  // Both say whether there was a box to go to.
  move(down, right) {
    const { rows } = this;
    let [row, column] = this.#position(this.#active);
    this.#reach(null);
    do [row, column] = [row + down, column + right];
    while (rows[row]?.[column] === null);
    rows[row]?.[column]?.focus();
    return Boolean(rows[row]?.[column]);
  }

  moveInOrder(step) {
    const all = this.rows.flat().filter(Boolean);
    const next = all[all.indexOf(this.#active) + step];
    next?.focus();
    return Boolean(next);
  }

  // As a spreadsheet reads it.
  get text() {
    return this.block.map((line) => `${line.map((input) => input?.value ?? "").join("\t")}\r\n`).join("");
  }

  // Pairs of box and text: the first row goes into the others; a single row takes the one above.
  get filledDown() {
    const { block, topLeft: [top, left] } = this;
    const source = block.length > 1 ? block.shift() : this.rows[top - 1]?.slice(left) ?? [];
    return block.flatMap((line) => line.map((input, i) => [input, source[i]?.value]))
      .filter(([input, text]) => input && text !== undefined);
  }

  #position(input) {
    const { rows } = this;
    const row = rows.findIndex((line) => line.includes(input));
    return [row, rows[row].indexOf(input)];
  }

  #reach(corner) {
    this.#corner = corner;
    for (const box of this.#form.querySelectorAll(".grid-box.selected")) box.classList.remove("selected");
    if (!corner || !this.isRange) return;
    for (const input of this.block.flat()) input?.parentElement.classList.add("selected");
  }
}
