// What forms need: rows that can be added and removed, and pickers that turn a name into an id.
"use strict";

let rowsAdded = 0;

function addRow(rows) {
  const body = rows.querySelector("tbody");
  const key = `new${Date.now()}${rowsAdded++}`;
  body.insertAdjacentHTML("beforeend", rows.querySelector("template").innerHTML.replaceAll("__row__", key));
  showWhatApplies();
  body.lastElementChild.querySelector("input:not([type=hidden]), select, textarea").focus();
}

document.addEventListener("click", ({ target }) => {
  const rows = target.closest(".folio-rows");
  if (target.matches("[data-add-row]")) {
    addRow(rows);
  } else if (target.matches("[data-several]")) {
    const field = document.getElementById(`${target.dataset.several}_field`);
    const first = document.getElementById(target.dataset.several);
    field.classList.replace("brief", "wide");
    field.querySelector("label").remove();
    field.setAttribute("role", "group");
    field.setAttribute("aria-labelledby", `${target.dataset.several}_label`);
    target.remove();
    addRow(field);
    if (!first.value) first.focus();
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
function showWhatApplies(event) {
  for (const field of document.querySelectorAll("[data-when]")) {
    const { elements } = field.closest("form");
    const decider = elements[field.dataset.when];
    const wasShown = !field.hidden;
    field.hidden = !JSON.parse(field.dataset.is).includes(decider.value);
    const [own, heir] = [field.querySelector("input"), elements[field.dataset.heir]];
    const hasJustGone = event?.target === decider && wasShown && field.hidden;
    if (hasJustGone && heir && /^[0.]*$/.test(heir.value)) [heir.value, own.value] = [own.value, ""];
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
  questions.delete(picker.box);
  picker.sent.value = option.dataset.id;
  picker.box.value = option.dataset.id.startsWith("new:") ? option.dataset.id.slice(4) : option.dataset.name;
  showList(picker, false);
}

// What the text most likely means. Adding a name is never that: it has to be chosen.
function likeliest(results, text) {
  const known = results.filter(({ id }) => !id.startsWith("new:"));
  const typed = text.trim().toLowerCase();
  const isExact = ({ name, code }) => [name, code].some((one) => one?.toLowerCase() === typed);
  return typed ? (known.find(isExact) ?? known[0]) : undefined;
}

const questions = new WeakMap(); // By box: the latest request for suggestions, until it is answered.
const awaited = new Set(); // The answers that a box was left without. Its form waits for them.

function suggest(picker, text) {
  const question = { isTaken: false };
  questions.set(picker.box, question);
  question.answer = fetch(`${picker.url}?${new URLSearchParams({ q: text, retired: picker.retired })}`)
    .then((response) => response.json())
    .catch(() => null) // The text is then sent as typed, and the server looks it up.
    .then((answer) => {
      if (questions.get(picker.box) !== question) return;
      questions.delete(picker.box);
      if (!answer) return;
      const best = offer(picker, answer.results, text);
      if (question.isTaken) return choose(picker, best);
      if (document.activeElement !== picker.box) return;
      showList(picker, true);
      if (best) highlight(picker, Object.assign(best, { isGuess: true }));
    });
}

// Fills the list, and returns its likeliest option.
function offer({ list }, results, text) {
  const offered = results.length ? results : [{ id: "", name: "Nothing by that name" }];
  list.replaceChildren(
    ...offered.map(({ id, name, code }, position) => {
      const option = document.createElement("li");
      Object.assign(option, { id: `${list.id}_${position}`, role: "option", textContent: name });
      Object.assign(option.dataset, { id, name });
      if (code) option.append(" ", Object.assign(document.createElement("small"), { textContent: code }));
      return option;
    }),
  );
  return list.children[results.indexOf(likeliest(results, text))];
}

function highlighted({ list }) {
  return list.hidden ? null : list.querySelector("[aria-selected=true]");
}

// Out of habit, people press ↓ to take a guess that is highlighted already. That press must not add a name.
function stepDown(picker, current) {
  const next = current?.nextElementSibling ?? picker.list.firstElementChild;
  if (current?.isGuess && next.dataset.id.startsWith("new:")) current.isGuess = false;
  else highlight(picker, next);
}

// Takes the highlighted suggestion, or the one that will be.
function takeSuggestion(picker) {
  const question = questions.get(picker.box);
  if (!question) return choose(picker, highlighted(picker));
  question.isTaken = true;
  awaited.add(question.answer);
  question.answer.finally(() => awaited.delete(question.answer));
}

document.addEventListener(
  "submit",
  (event) => {
    if (!awaited.size) return;
    event.preventDefault();
    event.stopPropagation();
    const { target, submitter } = event;
    if (target.isWaiting) return;
    target.isWaiting = true;
    Promise.allSettled(awaited).then(() => setTimeout(() => ((target.isWaiting = false), target.requestSubmit(submitter))));
  },
  true,
);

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
  const current = highlighted(picker);
  const question = questions.get(picker.box);
  const isOpen = question ? !question.isTaken : !list.hidden;
  if (event.key === "Tab") return takeSuggestion(picker);
  if (event.key === "ArrowDown" && list.hidden) suggest(picker, picker.sent.value === picker.box.value ? picker.box.value : "");
  else if (event.key === "ArrowDown") stepDown(picker, current);
  else if (event.key === "ArrowUp" && current) highlight(picker, current.previousElementSibling ?? current);
  else if (event.key === "Escape") questions.delete(picker.box), showList(picker, false);
  else if (event.key === "Enter" && isOpen) takeSuggestion(picker);
  else return;
  event.preventDefault();
});

// A box in a table's head ticks every row, and shows whether they all are.
document.addEventListener("change", ({ target }) => {
  const head = target.type === "checkbox" && target.closest("table")?.querySelector("[data-tick-all]");
  if (!head) return;
  const rows = [...head.closest("table").querySelectorAll("tbody [type=checkbox]")];
  if (target === head) for (const box of rows) box.checked = head.checked;
  else head.checked = rows.every((box) => box.checked);
});

// The theme would write a chosen file's name into the nearest text box.
document.addEventListener("change", (event) => event.target.type === "file" && event.stopPropagation(), true);
