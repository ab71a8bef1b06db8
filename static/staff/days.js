// A browser writes a date box in its own language's order. These are written as the pages are, and keep their calendar.
"use strict";

addEventListener("DOMContentLoaded", () => {
  for (const box of document.querySelectorAll('.folio input[type="date"]')) {
    const typed = box.getAttribute("value") ?? "";
    const calendar = Object.assign(document.createElement("input"), { type: "date", tabIndex: -1, disabled: box.disabled });
    calendar.setAttribute("aria-hidden", "true");
    calendar.addEventListener("pointerdown", () => (calendar.value = box.value));
    calendar.addEventListener("change", () => {
      box.value = calendar.value;
      box.focus();
    });
    const [hadFocus, chosen] = [document.activeElement === box, box.value];
    Object.assign(box, { type: "text", placeholder: "yyyy-mm-dd", autocomplete: "off", value: chosen || typed });
    const both = Object.assign(document.createElement("span"), { className: "folio-day" });
    box.replaceWith(both);
    both.append(box, calendar);
    if (hadFocus) box.focus();
  }
});
