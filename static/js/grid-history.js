// Undo and redo for a whole grid. The browser's own knows only typing, so after a paste it would undo the wrong cell.
export class History {
  #done = [];
  #undone = [];
  #values;
  #typingIn = null;

  constructor(inputs) {
    this.#values = new Map(inputs.map((input) => [input, input.value]));
  }

  // Notes what has changed in these boxes as one step. With `joined` it becomes part of the last one.
  note(inputs, { joined = false } = {}) {
    const changes = inputs
      .map((input) => ({ input, before: this.#values.get(input), after: input.value }))
      .filter(({ before, after }) => before !== after);
    if (!changes.length) return;
    for (const { input, after } of changes) this.#values.set(input, after);
    if (joined) this.#done.at(-1)?.push(...changes);
    else this.#done.push(changes);
    this.#undone = [];
    this.#typingIn = null;
  }

  // All that is typed in one visit to a box is one step.
  noteTyping(input) {
    const steps = this.#done.length;
    const joined = this.#typingIn === input;
    this.note([input], { joined });
    if (joined || this.#done.length > steps) this.#typingIn = input;
  }

  leaveBox() {
    this.#typingIn = null;
  }

  // Both give the boxes that they changed.
  undo() {
    return this.#replay(this.#done, this.#undone, (step) => step.toReversed().map(({ input, before }) => [input, before]));
  }

  redo() {
    return this.#replay(this.#undone, this.#done, (step) => step.map(({ input, after }) => [input, after]));
  }

  #replay(from, to, valuesOf) {
    const step = from.pop();
    if (!step) return [];
    to.push(step);
    this.#typingIn = null;
    for (const [input, value] of valuesOf(step)) {
      input.value = value;
      this.#values.set(input, value);
    }
    return [...new Set(step.map(({ input }) => input))];
  }
}
