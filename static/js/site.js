// Behaviour that every page shares. The content security policy allows no inline script or style.
document.addEventListener("click", (event) => {
  const toggle = event.target.closest(".menu-toggle");
  if (toggle) toggle.setAttribute("aria-expanded", document.getElementById("menu").classList.toggle("open"));
  else if (!event.target.closest(".menu")) {
    document.getElementById("menu")?.classList.remove("open");
    document.querySelector(".menu-toggle")?.setAttribute("aria-expanded", "false");
  }

  const risky = event.target.closest("[data-confirm]");
  if (risky && !window.confirm(risky.dataset.confirm)) event.preventDefault();

  if (event.target.closest("[data-back]")) window.history.back();

  for (const drop of document.querySelectorAll("details.drop[open]")) {
    if (!drop.contains(event.target)) drop.open = false;
  }
});

// A page whose figures are being recomputed reloads itself, unless the user has started to type in it.
const waiting = document.querySelector("[data-reload-after]");
if (waiting) {
  const timer = setTimeout(() => window.location.reload(), waiting.dataset.reloadAfter * 1000);
  document.addEventListener("input", () => clearTimeout(timer));
}
