// A record's page: the keyboard, and care for what was typed.
"use strict";

{
  const form = document.querySelector("form#record");
  const bar = form.querySelector(".folio-save");

  // Back fills the form in again. By this mark, which the history keeps, the server knows that it was saved before.
  if (location.pathname.endsWith("/add/")) {
    history.replaceState({ place: history.state?.place ?? String(Math.random()) }, "");
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "_place", value: history.state.place }));
  }

  const typed = () => new URLSearchParams(new FormData(form)).toString();
  const opened = form.hasAttribute("data-unsaved") ? null : typed();
  const isChanged = () => typed() !== opened;
  const fields = () =>
    [...form.querySelectorAll(".folio-field :is(input, select, textarea):enabled")].filter((field) => field.checkVisibility());
  let mayLeave = false;

  // A template that is chosen, but not yet used, would be passed over without a word.
  function isTemplateWaiting() {
    const choice = document.querySelector(".folio-start select");
    const used = [...(choice?.options ?? [])].find((option) => option.defaultSelected)?.value ?? "";
    choice?.setCustomValidity(choice.value === used ? "" : "Press “Use it” first, or change this choice back.");
    return choice?.reportValidity() === false;
  }

  form.addEventListener("submit", (event) => (isTemplateWaiting() ? event.preventDefault() : (mayLeave = true)));
  addEventListener("pageshow", () => ((mayLeave = false), form.elements._then?.remove()));
  addEventListener("beforeunload", (event) => !mayLeave && isChanged() && event.preventDefault());

  // The page's other buttons save first, and the server then goes on to them.
  function saveFirst(event, address) {
    event.preventDefault();
    form.elements._then?.remove();
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "_then", value: address }));
    form.requestSubmit(form.elements._save[0] ?? form.elements._save);
  }

  // A tablet's browser does not ask before a page is left.
  function askFirst(event) {
    mayLeave = confirm("Go on without saving your changes?");
    if (!mayLeave) event.preventDefault();
  }

  const page = form.parentElement;
  page.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || link.target || event.ctrlKey || event.metaKey || event.shiftKey || !isChanged()) return;
    if (link.matches(".folio-button") && !bar.contains(link)) saveFirst(event, link.getAttribute("href"));
    else if (link.protocol === location.protocol && !link.getAttribute("href").startsWith("#")) askFirst(event);
  });
  page.addEventListener("submit", (event) => {
    if (event.target === form || !isChanged()) return;
    if (event.target.method === "post") saveFirst(event, event.target.getAttribute("action"));
    else askFirst(event);
  });

  // A barcode that was scanned into the first field goes to its own.
  function placeBarcode(box) {
    const place = form.querySelector("[data-scanned]");
    if (!place || place.value || box !== fields()[0] || !new RegExp(place.dataset.scanned).test(box.value)) return false;
    [place.value, box.value] = [box.value, ""];
    advise(place);
    return true;
  }

  let lastCharacter = -Infinity;
  // On the window, so that a picker has taken its suggestion by now.
  addEventListener("keydown", (event) => {
    const { target } = event;
    if (!form.contains(target) || event.isComposing) return;
    if (event.key !== "Enter") return void (event.key.length === 1 && bar.contains(target) && (lastCharacter = event.timeStamp));
    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      const button = (event.shiftKey && form.elements._addanother) || bar.querySelector("button");
      if (button) form.requestSubmit(button);
    } else if (!form.hasAttribute("data-enter-moves-on")) {
      return;
    } else if (target.matches("input, select")) {
      event.preventDefault();
      if (placeBarcode(target)) return;
      const all = fields();
      const next = all[all.indexOf(target) + 1] ?? bar.querySelector("button");
      next?.focus();
      if (next?.matches("input")) next.select();
    } else if (event.timeStamp - lastCharacter < 500) {
      event.preventDefault(); // Something was scanned while a button had the focus.
    }
  });

  async function advise(box) {
    const [place, text] = [box.closest(".folio-field").querySelector(".folio-advice"), box.value];
    const answer = text ? await fetch(box.dataset.advice + encodeURIComponent(text)).catch(() => null) : null;
    const advice = answer?.ok && !answer.redirected ? await answer.text() : "";
    if (box.value === text) place.innerHTML = advice;
  }
  form.addEventListener("change", ({ target }) => target.dataset.advice && advise(target));

  form.addEventListener("focusin", ({ target }) => {
    const isCovered = target.getBoundingClientRect().bottom + 8 > bar.getBoundingClientRect().top;
    if (isCovered && !bar.contains(target) && target.matches(":focus-visible")) {
      target.scrollIntoView({ block: "center", behavior: "instant" });
    }
  });

  addEventListener("DOMContentLoaded", () => {
    const named = document.getElementById(location.hash.slice(1));
    named?.closest("details")?.setAttribute("open", "");
    const atFault = fields().filter((field) => field.closest(".folio-field").querySelector(".errorlist"));
    // Among rows, the fault names its row and column, and typing in another box would spoil a good value.
    const [, row, column] = atFault[0]?.closest(".folio-field").querySelector(".errorlist").textContent.match(/row (\d+): (.*)/) ?? [];
    const inRow = atFault.filter((field) => field.closest("tr")?.sectionRowIndex === row - 1);
    const heading = (field) => field.closest("table").tHead?.rows[0].cells[field.closest("td").cellIndex]?.textContent.trim().toLowerCase();
    const faulty = inRow.find((field) => heading(field) && column.startsWith(heading(field))) ?? inRow[0] ?? atFault[0];
    const isFresh = form.hasAttribute("data-new") && !form.hasAttribute("data-unsaved");
    (faulty ?? named ?? (isFresh ? fields()[0] : null))?.focus();
  });
}
