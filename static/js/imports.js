// Files dropped anywhere on the page go straight to the preview, instead of being opened by the browser.
const zone = document.querySelector("[data-dropzone]");
const chooser = zone.querySelector("input[type=file]");

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
document.addEventListener("dragleave", () => zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  if (!event.dataTransfer.files.length) return;
  chooser.files = event.dataTransfer.files;
  chooser.form.requestSubmit();
});
