// The table of figures of parts/grid.html: keyboard, paste, warnings, and sending only what was edited.
import { doubts, fill, parse, readBlock } from "./grid-figures.js";

function setUp(form) {
  const settings = JSON.parse(form.querySelector("script[type='application/json']").textContent);
  const { slots, figures, decimalComma } = settings;
  const inputs = [...form.querySelectorAll(".grid-box input")];
  const notes = new Map([...form.querySelectorAll("tbody .grid-note")].map((note) => [note.dataset.key, note]));
  const slotOf = new Map();
  slots.forEach((slot, i) => {
    slot.inputs = inputs.slice(i * figures.length, (i + 1) * figures.length);
    slot.note = notes.get(slot.key);
    for (const owner of [...slot.inputs, slot.note]) if (owner) slotOf.set(owner, slot);
  });

  const texts = (slot) => slot.inputs.map((input) => input.value.trim());
  const isEdited = (slot) => texts(slot).some((text, i) => text !== slot.stored[i]);
  const boxes = () => [...form.querySelectorAll("[data-row]:not([hidden])")]
    .map((row) => [...row.querySelectorAll(".grid-box")].map((box) => box.querySelector("input")));

  function position(rows, input) {
    const row = rows.findIndex((line) => line.includes(input));
    return [row, rows[row].indexOf(input)];
  }

  function showStatus() {
    const edited = slots.filter(isEdited);
    const status = form.querySelector(".grid-status");
    status.textContent = edited.length ? `${form.dataset.unsaved} ${edited.length}` : form.dataset.saved;
    status.classList.toggle("unsaved", edited.length > 0);
    form.querySelector("[data-discard]").disabled = !edited.length;
    form.elements.reason.required = edited.some((slot) => slot.seen);
  }

  function markEdits(slot) {
    slot.inputs.forEach((input, i) => input.classList.toggle("edited", input.value.trim() !== slot.stored[i]));
  }

  function check(slot) {
    const typed = isEdited(slot) && texts(slot).some(Boolean) ? texts(slot) : [];
    const values = typed.map((text) => parse(text, decimalComma));
    const errors = typed.flatMap((text, i) => {
      if (!Number.isNaN(values[i])) return [];
      return [text ? `${figures[i]}: ${form.dataset.notANumber}` : fill(settings.words.half, { figure: figures[i] })];
    });
    slot.inputs.forEach((input, i) => input.setAttribute("aria-invalid", Number.isNaN(values[i])));
    showNote(slot, errors, errors.length || !typed.length ? [] : doubts(values, slot.usual, settings));
    slot.unchecked = false;
  }

  function showNote(slot, errors, warnings) {
    if (!errors.length && !warnings.length && !(isEdited(slot) && slot.note?.querySelector(".grid-conflict"))) {
      slot.note?.remove();
      slot.note = null;
      return;
    }
    if (!slot.note) {
      slot.note = form.querySelector("template").content.querySelector("tr").cloneNode(true);
      slot.note.querySelector("strong").textContent = slot.label;
      slot.inputs[0].closest("tr").after(slot.note);
      slotOf.set(slot.note, slot);
    }
    const line = (className) => (textContent) => Object.assign(document.createElement("p"), { className, textContent });
    slot.note.querySelector(".grid-findings").replaceChildren(...errors.map(line("grid-error")), ...warnings.map(line("grid-doubt")));
    slot.note.querySelector(".grid-confirm").hidden = !warnings.length;
    slot.note.querySelector(".grid-confirm input").checked = slot.confirmed;
  }

  function touch(slot) {
    Object.assign(slot, { confirmed: false, unchecked: true });
    markEdits(slot);
  }

  // The recorded figure written another way is no edit.
  function write(input, text) {
    const slot = slotOf.get(input);
    const stored = slot.stored[slot.inputs.indexOf(input)];
    input.value = parse(text, decimalComma) === parse(stored, decimalComma) ? stored : text;
  }

  function restore(slot) {
    slot.inputs.forEach((input, i) => { input.value = slot.stored[i]; });
    touch(slot);
    check(slot);
  }

  function move(input, down, right) {
    const rows = boxes();
    let [row, column] = position(rows, input);
    do [row, column] = [row + down, column + right];
    while (rows[row]?.[column] === null);
    rows[row]?.[column]?.focus();
    return Boolean(rows[row]?.[column]);
  }

  function moveInOrder(input, step) {
    const all = boxes().flat().filter(Boolean);
    const next = all[all.indexOf(input) + step];
    next?.focus();
    return Boolean(next);
  }

  // As in a spreadsheet, left and right leave the box unless F2 or a click has put the caret inside its text.
  let amending = false;

  function onKey(event, input, slot) {
    const back = event.shiftKey ? -1 : 1;
    switch (event.key) {
      case "ArrowUp": return move(input, -1, 0) || true;
      case "ArrowDown": return move(input, 1, 0) || true;
      case "ArrowLeft": return !event.shiftKey && (!amending || input.selectionEnd === 0) && move(input, 0, -1);
      case "ArrowRight": return !event.shiftKey && (!amending || input.selectionStart === input.value.length) && move(input, 0, 1);
      case "Tab": return moveInOrder(input, back);
      case "Enter":
        if (!move(input, back, 0) && slot.unchecked) check(slot);
        return true;
      case "F2":
        amending = true;
        input.setSelectionRange(input.value.length, input.value.length);
        return true;
      case "Escape":
        input.value = slot.stored[slot.inputs.indexOf(input)];
        input.select();
        touch(slot);
        check(slot);
        showStatus();
        return true;
      default: return false;
    }
  }

  function paste(input, block) {
    const rows = boxes();
    const [top, left] = position(rows, input);
    const targets = block.flatMap((line, row) => line.map((text, column) => [rows[top + row]?.[left + column], text]));
    const alerts = form.querySelector(".grid-alerts");
    alerts.querySelector(".note-warning")?.remove();
    if (targets.some(([target, text]) => text && !target)) {
      alerts.append(Object.assign(document.createElement("div"), { className: "note note-warning", textContent: form.dataset.doesNotFit }));
      return;
    }
    const reached = new Set();
    for (const [target, text] of targets.filter(([target]) => target)) {
      write(target, text);
      reached.add(slotOf.get(target));
    }
    for (const slot of reached) {
      touch(slot);
      check(slot);
    }
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  form.addEventListener("keydown", (event) => {
    const slot = slotOf.get(event.target);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
    else if (!slot || event.altKey || event.ctrlKey || event.metaKey || !onKey(event, event.target, slot)) return;
    event.preventDefault();
  });
  form.addEventListener("paste", (event) => {
    const clipboard = event.clipboardData.getData("text/plain");
    if (!slotOf.has(event.target) || !/[\t\r\n]/.test(clipboard)) return;
    event.preventDefault();
    paste(event.target, readBlock(clipboard, decimalComma));
  });
  form.addEventListener("input", ({ target }) => {
    if (slotOf.has(target)) touch(slotOf.get(target));
    else if (target.closest(".grid-confirm")) slotOf.get(target.closest(".grid-note")).confirmed = target.checked;
    showStatus();
  });
  form.addEventListener("focusin", ({ target }) => {
    amending = false;
    if (slotOf.has(target)) target.select();
  });
  form.addEventListener("focusout", ({ target, relatedTarget }) => {
    const slot = slotOf.get(target);
    const staysInSlot = slot?.inputs.includes(relatedTarget) || slot?.note?.contains(relatedTarget);
    if (slot?.unchecked && !staysInSlot) check(slot);
  });
  form.addEventListener("click", ({ target }) => {
    if (slotOf.has(target)) amending = target.value && target.selectionStart === target.selectionEnd;
    else if (target.matches("[data-yield]")) restore(slotOf.get(target.closest(".grid-note")));
    else if (target.matches("[data-discard]") && window.confirm(target.dataset.discard)) {
      slots.filter(isEdited).forEach(restore);
      form.querySelector(".grid-alerts").replaceChildren();
    } else if (target.matches("[data-show-spare]")) {
      for (const row of form.querySelectorAll("[data-row]")) row.hidden = false;
      target.remove();
    }
    showStatus();
  });

  // What was sent and never arrived, say because the login had expired, is back in its boxes on the next visit.
  const draftName = `grid:${window.location.pathname}`;

  function recoverDraft() {
    const draft = JSON.parse(sessionStorage.getItem(draftName)) ?? {};
    const sent = slots.filter((slot) => Object.hasOwn(draft, slot.key));
    if (sent.length) sessionStorage.removeItem(draftName);
    for (const slot of sent.filter((slot) => slot.seen === draft[slot.key].seen && !isEdited(slot))) {
      slot.inputs.forEach((input, i) => write(input, draft[slot.key].texts[i]));
      if (isEdited(slot)) slot.inputs[0].closest("tr").hidden = false;
      check(slot);
    }
  }

  let sending = false;
  form.addEventListener("submit", () => {
    const edits = slots.filter(isEdited).map((slot) => [slot.key, { texts: texts(slot), seen: slot.seen, confirmed: slot.confirmed }]);
    form.elements.changes.value = JSON.stringify(Object.fromEntries(edits));
    sessionStorage.setItem(draftName, form.elements.changes.value);
    sending = true;
  });
  window.addEventListener("beforeunload", (event) => {
    if (!sending && slots.some(isEdited)) event.preventDefault();
    sending = false;
  });

  recoverDraft();
  slots.forEach(markEdits);
  showStatus();
  (slots.find((slot) => slot.note)?.inputs[0] ?? form.querySelector("[data-focus] input"))?.focus();
}

document.querySelectorAll("form[data-grid]").forEach(setUp);
