// What is said under a row of the grid. A text that is no number shows at once; the doubts are asked of the server.
import { fill, isAmbiguous, parse } from "./grid-figures.js";

const PAUSE_MS = 250;

export const texts = (slot) => slot.inputs.map((input) => input.value.trim());
export const isEdited = (slot) => texts(slot).some((text, i) => text !== slot.stored[i]);

export function changesOf(slots) {
  return Object.fromEntries(slots.filter(isEdited).map((slot) =>
    [slot.key, { texts: texts(slot), seen: slot.seen, confirmed: slot.confirmed, pasted: slot.pasted }]));
}

export class Notes {
  #form;
  #settings;
  #rewrite;
  #timer;

  // `rewrite` takes pairs of box and text, for the figures of a pasted block that the server has settled.
  constructor(form, settings, rewrite) {
    [this.#form, this.#settings, this.#rewrite] = [form, settings, rewrite];
  }

  check(slot) {
    const { figures, decimalComma, words } = this.#settings;
    const typed = isEdited(slot) && texts(slot).some(Boolean) ? texts(slot) : [];
    const wrong = typed.map((text) => Number.isNaN(parse(text, decimalComma)) && !(slot.pasted && isAmbiguous(text, decimalComma)));
    const errors = typed.flatMap((text, i) => {
      if (!wrong[i]) return [];
      return [text ? `${figures[i]}: ${this.#form.dataset.notANumber}` : fill(words.half, { figure: figures[i] })];
    });
    slot.inputs.forEach((input, i) => input.setAttribute("aria-invalid", Boolean(wrong[i])));
    this.#show(slot, errors, []);
    slot.unchecked = false;
    this.cancel();
    this.#timer = setTimeout(() => this.#ask().catch(() => {}), PAUSE_MS); // unanswered, the doubts come on saving
  }

  cancel() {
    clearTimeout(this.#timer);
  }

  alert(text, kind) {
    const alerts = this.#form.querySelector(".grid-alerts");
    alerts.querySelector(".note-warning, .grid-reading")?.remove();
    if (text) alerts.append(Object.assign(document.createElement("div"), { className: `note ${kind}`, textContent: text }));
  }

  async #ask() {
    const { slots } = this.#settings;
    const changes = JSON.stringify(changesOf(slots));
    if (changes === "{}") return;
    const asked = new Map(slots.filter((slot) => isEdited(slot) && !slot.unchecked).map((slot) => [slot, texts(slot).join("\t")]));
    const body = new URLSearchParams({ csrfmiddlewaretoken: this.#form.elements.csrfmiddlewaretoken.value, changes, trial: "1" });
    const page = await (await fetch(window.location.href, { method: "POST", body, redirect: "manual" })).text();
    const script = new DOMParser().parseFromString(page, "text/html").querySelector("form[data-grid] script[type='application/json']");
    const answer = JSON.parse(script.textContent);
    const said = new Map(answer.slots.map((slot) => [slot.key, slot]));
    const settled = [];
    for (const [slot, sent] of asked) {
      const found = said.get(slot.key);
      if (!found?.texts || texts(slot).join("\t") !== sent) continue;
      settled.push(...slot.inputs.map((input, i) => [input, found.texts[i]]).filter(([input, text]) => input.value.trim() !== text));
      this.#show(slot, found.errors, found.doubts);
    }
    if (!settled.length) return;
    this.#rewrite(settled);
    this.alert(answer.reading, "grid-reading");
  }

  #show(slot, errors, doubts) {
    if (!errors.length && !doubts.length && !(isEdited(slot) && slot.note?.querySelector(".grid-conflict"))) {
      slot.note?.remove();
      slot.note = null;
      return;
    }
    if (!slot.note) {
      slot.note = this.#form.querySelector("template").content.querySelector("tr").cloneNode(true);
      slot.note.dataset.key = slot.key;
      slot.note.querySelector("strong").textContent = slot.label;
      slot.inputs[0].closest("tr").after(slot.note);
    }
    const line = (className) => (textContent) => Object.assign(document.createElement("p"), { className, textContent });
    slot.note.querySelector(".grid-findings").replaceChildren(...errors.map(line("grid-error")), ...doubts.map(line("grid-doubt")));
    slot.note.querySelector(".grid-confirm").hidden = !doubts.length;
    slot.note.querySelector(".grid-confirm input").checked = slot.confirmed;
  }
}
