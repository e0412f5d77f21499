// Copies an element's text. Over plain HTTP there is no clipboard to write to: the text is left selected instead.
for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", () => {
    const source = document.getElementById(button.dataset.copy);
    window.getSelection().selectAllChildren(source);
    navigator.clipboard?.writeText(source.textContent).then(() => (button.textContent = button.dataset.copied), () => {});
  });
}
