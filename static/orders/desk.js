// Lets the desk be worked with a scanner, which types a barcode and then presses Enter.
"use strict";

const expected = document.querySelector("#expected");
const barcodes = [...(expected?.querySelectorAll("[name^=barcode-]") ?? [])];
const tickOf = (box) => box.closest("tr").querySelector("[type=checkbox]");

// After receiving, the next thing scanned is the next parcel's ISBN.
const acknowledge = document.querySelector("#acknowledge");
const refused = document.querySelector("[data-price][aria-invalid]");
const start = refused || (expected?.hasAttribute("data-focus") && (acknowledge ?? barcodes[0])) || document.querySelector("#scan");
start.focus();
start.select();

// A scan that comes before the note is ticked must not send the form.
acknowledge?.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
acknowledge?.addEventListener("change", () => acknowledge.checked && barcodes[0]?.focus());

// A price is typed before the barcodes are scanned.
for (const box of expected?.querySelectorAll("[data-price]") ?? []) {
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || expected.querySelector("tbody :checked")) return;
    event.preventDefault();
    barcodes[0]?.focus();
  });
}

for (const [position, box] of barcodes.entries()) {
  box.addEventListener("input", () => (tickOf(box).checked = box.value !== ""));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    if (box.value || !expected.querySelector("tbody :checked")) tickOf(box).checked = true;
    if (box.value && barcodes[position + 1]) {
      event.preventDefault();
      barcodes[position + 1].focus();
      barcodes[position + 1].select();
    }
  });
}
