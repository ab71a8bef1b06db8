// The Export menu closes as a menu does: on a choice, on Escape, and on leaving it.
for (const menu of document.querySelectorAll(".folio-export")) {
  const close = () => {
    menu.open = false;
    menu.querySelector("summary").focus();
  };
  menu.addEventListener("keydown", (event) => event.key === "Escape" && close());
  menu.addEventListener("click", (event) => event.target.closest("a") && close());
  for (const kind of ["click", "focusin"]) {
    document.addEventListener(kind, (event) => menu.contains(event.target) || (menu.open = false));
  }
}
