// The contract editor: adds rows, guards unrecorded work, and says when the prices shown no longer follow the typing.
const editor = document.getElementById("editor");
const total = editor.elements["form-TOTAL_FORMS"];
const add = document.getElementById("add-term");

add.addEventListener("click", () => {
  const terms = document.getElementById("terms");
  terms.insertAdjacentHTML("beforeend", document.getElementById("blank-term").innerHTML.replaceAll("__prefix__", total.value));
  total.value = Number(total.value) + 1;
  add.disabled = Number(total.value) >= Number(editor.dataset.maxRows);
  terms.lastElementChild.querySelector("input").focus();
});

// Enter would record a contract that is still being written.
editor.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.closest("#terms") && !event.target.matches("a")) event.preventDefault();
});

editor.addEventListener("htmx:afterRequest", (event) => {
  document.getElementById("stale").hidden = Boolean(event.detail.successful);
});

const askBeforeLeaving = (event) => event.preventDefault();
editor.addEventListener("input", (event) => {
  if (!event.target.closest(".live-bar")) window.addEventListener("beforeunload", askBeforeLeaving);
});
editor.addEventListener("submit", () => window.removeEventListener("beforeunload", askBeforeLeaving));

// A row shows the questions about its quantity only once they apply, or have an answer.
function showQuestions(row) {
  const value = (name) => row.querySelector(`[name$="-${name}"]`).value;
  const show = (selector, shown) => (row.querySelector(selector).hidden = !shown);
  show(".term-quantity", value("unit") || value("quantity") || value("days") || value("year_start"));
  show(".quantity-year", /scaglione|calore_prima/i.test(value("quantity")) || value("year_start"));
  show(".quantity-days", /[/·*(](giorn[oi]|gg?|die|d|day)\b/i.test(value("unit")) || value("days"));
}
const showAllQuestions = () => editor.querySelectorAll(".term:has(.term-quantity)").forEach(showQuestions);
showAllQuestions();
editor.addEventListener("input", showAllQuestions);
add.addEventListener("click", showAllQuestions);
