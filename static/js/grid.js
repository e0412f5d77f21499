// The table of figures of parts/grid.html: keyboard, mouse and clipboard, and sending only what was edited.
import { parse, readBlock } from "./grid-figures.js";
import { History } from "./grid-history.js";
import { Notes, changesOf, isEdited } from "./grid-notes.js";
import { Selection } from "./grid-selection.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

function setUp(form) {
  const settings = JSON.parse(form.querySelector("script[type='application/json']").textContent);
  const { slots, figures, decimalComma } = settings;
  const inputs = [...form.querySelectorAll(".grid-box input")];
  const drawn = new Map([...form.querySelectorAll("tbody .grid-note")].map((note) => [note.dataset.key, note]));
  const slotOf = new Map();
  slots.forEach((slot, i) => {
    slot.inputs = inputs.slice(i * figures.length, (i + 1) * figures.length);
    slot.note = drawn.get(slot.key);
    for (const input of slot.inputs) slotOf.set(input, slot);
  });
  const slotAbove = (element) => slots.find((slot) => slot.note?.contains(element));
  const storedIn = (input) => slotOf.get(input).stored[slotOf.get(input).inputs.indexOf(input)];
  const history = new History(inputs);
  const selection = new Selection(form);
  const notes = new Notes(form, settings, (pairs) => {
    for (const [input, text] of pairs) write(input, text);
    history.note(pairs.map(([input]) => input), { joined: true });
    slots.forEach(markEdits);
    showStatus();
  });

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

  function touch(slot, pasted = false) {
    Object.assign(slot, { confirmed: false, unchecked: true, pasted });
    markEdits(slot);
  }

  // The recorded figure written another way is no edit.
  function write(input, text) {
    input.value = parse(text, decimalComma) === parse(storedIn(input), decimalComma) ? storedIn(input) : text;
  }

  function changed(boxes, pasted = false) {
    for (const slot of new Set(boxes.map((input) => slotOf.get(input)))) {
      touch(slot, pasted);
      notes.check(slot);
    }
    if (slotOf.has(document.activeElement)) document.activeElement.select();
    showStatus();
  }

  // Writes pairs of box and text, as one step to undo.
  function apply(pairs, pasted = false) {
    for (const [input, text] of pairs) write(input, text);
    const boxes = pairs.map(([input]) => input);
    history.note(boxes);
    changed(boxes, pasted);
    return true;
  }

  const restore = (boxes) => apply(boxes.map((input) => [input, storedIn(input)]));
  const selected = () => selection.block.flat().filter(Boolean);
  const clear = () => apply(selected().map((input) => [input, ""]));

  function travel(boxes) {
    boxes[0]?.focus();
    if (boxes.length) selection.start(boxes[0]);
    notes.alert("");
    changed(boxes);
    return true;
  }

  // As in a spreadsheet, left and right leave the box unless F2 or a click has put the caret inside its text.
  let amending = false;

  function onArrow({ key, shiftKey }, input) {
    const [down, right] = ARROWS[key];
    const atEdge = right < 0 ? input.selectionEnd === 0 : input.selectionStart === input.value.length;
    if (right && amending && (shiftKey || !atEdge)) return false;
    if (shiftKey) selection.extendBy(down, right);
    else selection.move(down, right);
    return true;
  }

  function onKey(event, input, slot) {
    if (event.key in ARROWS) return onArrow(event, input);
    const back = event.shiftKey ? -1 : 1;
    switch (event.key) {
      case "Tab": return selection.moveInOrder(back);
      case "Enter":
        if (!selection.move(back, 0) && slot.unchecked) notes.check(slot);
        return true;
      case "F2":
        amending = true;
        selection.start(input);
        input.setSelectionRange(input.value.length, input.value.length);
        return true;
      case "Delete": case "Backspace": return selection.isRange && clear();
      case "Escape":
        if (!selection.isRange) return restore([input]);
        selection.start(input);
        return true;
      default: return false;
    }
  }

  function onShortcut({ key, shiftKey, target }) {
    if (key === "Enter") form.requestSubmit();
    if (target === form.elements.reason) return key === "Enter";
    switch (key.toLowerCase()) {
      case "z": return travel(shiftKey ? history.redo() : history.undo());
      case "y": return travel(history.redo());
      case "d": return slotOf.has(target) && apply(selection.filledDown);
      default: return key === "Enter";
    }
  }

  // One value fills the whole range; a block starts at its top left.
  function paste(block) {
    const { rows, topLeft: [top, left] } = selection;
    const targets = block.flat().length === 1
      ? selected().map((input) => [input, block[0][0]])
      : block.flatMap((line, row) => line.map((text, column) => [rows[top + row]?.[left + column], text]));
    const fits = targets.every(([target, text]) => target || !text);
    notes.alert(fits ? "" : form.dataset.doesNotFit, "note-warning");
    if (fits) apply(targets.filter(([target]) => target), true);
  }

  form.addEventListener("keydown", (event) => {
    const slot = slotOf.get(event.target);
    if (event.altKey) return;
    if (event.ctrlKey || event.metaKey ? onShortcut(event) : slot && onKey(event, event.target, slot)) event.preventDefault();
  });
  // The browser's menu, and its undo in another field once that has nothing left, would reach into a box.
  form.addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history") || !slotOf.has(event.target)) return;
    event.preventDefault();
    if (event.target === document.activeElement) travel(event.inputType === "historyUndo" ? history.undo() : history.redo());
  });
  form.addEventListener("paste", (event) => {
    const clipboard = event.clipboardData.getData("text/plain");
    if (!slotOf.has(event.target) || !(/[\t\r\n]/.test(clipboard) || selection.isRange)) return;
    event.preventDefault();
    paste(readBlock(clipboard, decimalComma));
  });
  for (const kind of ["copy", "cut"]) {
    form.addEventListener(kind, (event) => {
      if (!slotOf.has(event.target) || !selection.isRange) return;
      event.preventDefault();
      event.clipboardData.setData("text/plain", selection.text);
      if (kind === "cut") clear();
    });
  }
  form.addEventListener("input", ({ target }) => {
    if (slotOf.has(target)) {
      touch(slotOf.get(target));
      history.noteTyping(target);
      selection.start(target);
    } else if (target.closest(".grid-confirm")) slotAbove(target).confirmed = target.checked;
    showStatus();
  });
  form.addEventListener("focusin", ({ target }) => {
    amending = false;
    selection.start(slotOf.has(target) ? target : null);
    if (slotOf.has(target)) target.select();
  });
  form.addEventListener("focusout", ({ target, relatedTarget }) => {
    const slot = slotOf.get(target);
    const staysInSlot = slot?.inputs.includes(relatedTarget) || slot?.note?.contains(relatedTarget);
    history.leaveBox();
    if (slot?.unchecked && !staysInSlot) notes.check(slot);
  });
  form.addEventListener("mousedown", (event) => {
    if (!slotOf.has(event.target) || event.button) return;
    if (event.shiftKey && slotOf.has(document.activeElement) && event.target !== document.activeElement) {
      event.preventDefault();
      selection.extendTo(event.target);
    } else selection.start(event.target);
  });
  form.addEventListener("mousemove", ({ buttons, clientX, clientY }) => {
    const under = buttons === 1 && slotOf.has(document.activeElement) && document.elementFromPoint(clientX, clientY);
    if (slotOf.has(under)) selection.extendTo(under);
  });
  form.addEventListener("dragstart", (event) => slotOf.has(event.target) && event.preventDefault());
  form.addEventListener("click", ({ target }) => {
    if (slotOf.has(target)) amending = !selection.isRange && target.value && target.selectionStart === target.selectionEnd;
    else if (target.matches("[data-yield]")) restore(slotAbove(target).inputs);
    else if (target.matches("[data-discard]") && window.confirm(target.dataset.discard)) {
      restore(slots.filter(isEdited).flatMap((slot) => slot.inputs));
      form.querySelector(".grid-alerts").replaceChildren();
    } else if (target.matches("[data-show-spare]")) {
      for (const row of form.querySelectorAll("[data-row]")) row.hidden = false;
      target.remove();
    }
  });

  // What was sent and never arrived, say because the login had expired, is back in its boxes on the next visit.
  const draftName = `grid:${window.location.pathname}`;

  function recoverDraft() {
    const draft = JSON.parse(sessionStorage.getItem(draftName)) ?? {};
    const sent = slots.filter((slot) => Object.hasOwn(draft, slot.key));
    if (sent.length) sessionStorage.removeItem(draftName);
    const lost = sent.filter((slot) => slot.seen === draft[slot.key].seen && !isEdited(slot));
    apply(lost.flatMap((slot) => slot.inputs.map((input, i) => [input, draft[slot.key].texts[i]])));
    for (const slot of lost.filter(isEdited)) slot.inputs[0].closest("tr").hidden = false;
  }

  let sending = false;
  form.addEventListener("submit", () => {
    notes.cancel();
    form.elements.changes.value = JSON.stringify(changesOf(slots));
    sessionStorage.setItem(draftName, form.elements.changes.value);
    sending = true;
  });
  window.addEventListener("beforeunload", (event) => {
    if (!sending && slots.some(isEdited)) event.preventDefault();
    sending = false;
  });

  recoverDraft();
  slots.forEach(markEdits);
  (slots.find((slot) => slot.note)?.inputs[0] ?? form.querySelector("[data-focus] input"))?.focus();
}

document.querySelectorAll("form[data-grid]").forEach(setUp);
