// What forms need: rows that can be added and removed, pickers that turn a name into an id, and care for what was typed.
"use strict";

let rowsAdded = 0;

document.addEventListener("click", ({ target }) => {
  const rows = target.closest(".folio-rows");
  if (target.matches("[data-add-row]")) {
    const body = rows.querySelector("tbody");
    const key = `new${Date.now()}${rowsAdded++}`;
    body.insertAdjacentHTML("beforeend", rows.querySelector("template").innerHTML.replaceAll("__row__", key));
    body.lastElementChild.querySelector("input:not([type=hidden]), select").focus();
  } else if (target.matches("[data-remove-row]")) {
    target.closest("tr").remove();
    rows.querySelector("[data-add-row]")?.focus();
  } else if (target.matches("[data-move-row]")) {
    // The neighbour moves, so that the button keeps the focus.
    const row = target.closest("tr");
    if (target.dataset.moveRow === "up") row.after(row.previousElementSibling ?? "");
    else row.before(row.nextElementSibling ?? "");
  }
});

// Some inputs apply only while another has certain values.
function showWhatApplies() {
  for (const field of document.querySelectorAll("[data-when]")) {
    const { value } = field.closest("form").elements[field.dataset.when];
    field.hidden = !field.dataset.is.split(" ").includes(value);
  }
}
addEventListener("DOMContentLoaded", showWhatApplies);
addEventListener("pageshow", showWhatApplies);
document.addEventListener("change", showWhatApplies);

function pickerOf(element) {
  const root = element.closest?.(".folio-picker");
  if (!root) return null;
  const [sent, box, list] = root.children;
  return { url: root.dataset.url, retired: root.dataset.retired ?? "", sent, box, list };
}

function showList({ box, list }, shown) {
  list.hidden = !shown;
  box.setAttribute("aria-expanded", shown);
  box.removeAttribute("aria-activedescendant");
}

function highlight({ box, list }, option) {
  for (const other of list.children) other.setAttribute("aria-selected", other === option);
  box.setAttribute("aria-activedescendant", option.id);
  option.scrollIntoView({ block: "nearest" });
}

function choose(picker, option) {
  if (!option?.dataset.id) return;
  picker.sent.value = option.dataset.id;
  picker.box.value = option.dataset.id.startsWith("new:") ? option.dataset.id.slice(4) : option.dataset.name;
  showList(picker, false);
}

async function suggest(picker, text) {
  const typed = picker.box.value;
  const asked = new URLSearchParams({ q: text, retired: picker.retired });
  const { results } = await (await fetch(`${picker.url}?${asked}`)).json();
  if (typed !== picker.box.value || document.activeElement !== picker.box) return;
  const offered = results.length ? results : [{ id: "", name: "Nothing by that name" }];
  picker.list.replaceChildren(
    ...offered.map(({ id, name, code }, position) => {
      const option = document.createElement("li");
      Object.assign(option, { id: `${picker.list.id}_${position}`, role: "option", textContent: name });
      Object.assign(option.dataset, { id, name });
      if (code) option.append(" ", Object.assign(document.createElement("small"), { textContent: code }));
      return option;
    }),
  );
  showList(picker, true);
  if (text) highlight(picker, picker.list.firstElementChild);
}

document.addEventListener("input", ({ target }) => {
  const picker = pickerOf(target);
  if (!picker) return;
  picker.sent.value = target.value;
  suggest(picker, target.value);
});

document.addEventListener("mousedown", (event) => {
  const picker = pickerOf(event.target);
  if (!picker || picker.box.disabled) return;
  if (event.target === picker.box) return void suggest(picker, "");
  event.preventDefault(); // Keeps the focus in the box.
  choose(picker, event.target.closest("li"));
});

document.addEventListener("focusout", ({ target }) => {
  const picker = pickerOf(target);
  if (picker) showList(picker, false);
});

document.addEventListener("keydown", (event) => {
  const picker = pickerOf(event.target);
  if (!picker) return;
  const { list } = picker;
  const current = list.hidden ? null : list.querySelector("[aria-selected=true]");
  if (event.key === "ArrowDown" && list.hidden) suggest(picker, "");
  else if (event.key === "ArrowDown") highlight(picker, current?.nextElementSibling ?? list.firstElementChild);
  else if (event.key === "ArrowUp" && current) highlight(picker, current.previousElementSibling ?? current);
  else if (event.key === "Escape") showList(picker, false);
  else if (event.key === "Enter" && !list.hidden) choose(picker, current);
  else return;
  event.preventDefault();
});

// A box in a table's head ticks every row.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-tick-all]")) return;
  for (const box of target.closest("table").querySelectorAll("tbody [type=checkbox]")) box.checked = target.checked;
});

// Leaving a form with unsaved changes, by a link or by another button, asks first.
addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("form#record");
  if (!form) return;
  const typed = () => new URLSearchParams(new FormData(form)).toString();
  const opened = form.hasAttribute("data-unsaved") ? null : typed();
  let isSaving = false;
  form.addEventListener("submit", () => (isSaving = true));
  addEventListener("beforeunload", (event) => !isSaving && typed() !== opened && event.preventDefault());
});

// The theme would write a chosen file's name into the nearest text box.
document.addEventListener("change", (event) => event.target.type === "file" && event.stopPropagation(), true);
