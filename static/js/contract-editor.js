// The contract editor: adds rows, and says when the prices shown no longer follow what is typed.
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
