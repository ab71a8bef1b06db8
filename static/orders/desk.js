// Lets the desk be worked with a scanner, which types a barcode and then presses Enter.
"use strict";

{
  const form = document.querySelector("#expected");
  const all = (selector, root = form) => [...(root?.querySelectorAll(selector) ?? [])];
  const barcodes = all("[name^=barcode-]");
  const isBox = form?.hasAttribute("data-box");
  const nextBook = document.querySelector("#next");
  const TICK = "[name=_selected_action]";
  const tickOf = (box) => box.closest("tr").querySelector(TICK);
  const isFree = (box) => !(box.value && tickOf(box).checked);
  const isFaulty = (box) => box.hasAttribute("aria-invalid");
  const titleOf = (element) => element.closest(".desk-title") ?? document;
  const ticked = () => all(`${TICK}:checked`).length;

  function go(box) {
    box?.focus();
    box?.select();
  }

  // A note that must be acknowledged comes before its title's barcodes.
  const goToPiece = (box) => go(titleOf(box).querySelector("[data-note]:not(:checked)") ?? box);

  function count() {
    const tally = document.querySelector("#tally");
    if (tally) tally.value = `${ticked()} of ${all(TICK).length} ticked`;
  }

  function unsay(box) {
    box.closest("td, div").querySelector(".desk-fault")?.remove();
    box.removeAttribute("aria-invalid");
  }

  function say(box, text) {
    unsay(box);
    const said = Object.assign(document.createElement("p"), { className: "errorlist desk-fault", role: "alert" });
    box.closest("td, div").append(Object.assign(said, { textContent: text }));
    go(box);
  }

  // The number on a cover, without its add-on. The server has the last word on what is one.
  const plain = (text) => text.replace(/[-\s]/g, "").toUpperCase();
  const coverNumber = (text) => plain(text).match(/^(97[789]\d{10})(\d{2}|\d{5})?$/)?.[1];

  function titlesWith(text) {
    const number = coverNumber(text) ?? plain(text);
    const matches = (own) => own === number || (own.length === 8 && number.startsWith(`977${own.slice(0, 7)}`));
    return number ? all("[data-numbers]", document).filter((title) => title.dataset.numbers.split(" ").some(matches)) : [];
  }

  let goesByIsbn = false;

  function goToTitle(titles) {
    goesByIsbn = true;
    const free = titles.flatMap((title) => all("[name^=barcode-]", title)).find(isFree);
    if (free) return goToPiece(free);
    const name = titles[0].querySelector("a").textContent;
    // Not in a barcode box, where the spare copy's label would be taken for another title's.
    say(nextBook, `No more copies of “${name}” are expected. Set it aside, or add it as a piece on its title's page.`);
  }

  const kindOf = (text) => (plain(text).startsWith("977") ? "an ISSN" : "an ISBN");

  function goToBook(text) {
    const titles = titlesWith(text);
    if (titles.length) return goToTitle(titles);
    const stray = `${text} is not on this order. Set the book aside, or go to its title's barcode field.`;
    say(nextBook, coverNumber(text) ? stray : `${text} is not the ISBN of a title on this order, and went on no piece.`);
  }

  const doubted = new WeakSet();
  const before = new WeakMap(); // What a box held before an ISBN was scanned into it.

  function doubtAbout(box) {
    if (coverNumber(box.value)) {
      return `That looks like ${kindOf(box.value)}${isBox ? " that is not on this order" : ""}. Scan the label, or press Enter to keep it.`;
    }
    return barcodes.some((other) => other !== box && other.value === box.value) && "That label is on this page already.";
  }

  function scanned(box, event) {
    const text = box.value;
    // It is another book if this title has a number of its own, and the label that comes next is not for this piece.
    const isAnotherBook = coverNumber(text) && titleOf(box).dataset?.numbers;
    if (isBox && (isAnotherBook || titlesWith(text).length)) {
      event.preventDefault();
      ({ value: box.value, checked: tickOf(box).checked } = before.get(box));
      return goToBook(text);
    }
    tickOf(box).checked = true;
    const doubt = doubtAbout(box);
    // Scanning the same thing again is no answer: only Enter by itself is.
    if (doubt && !doubted.has(box)) {
      event.preventDefault();
      doubted.add(box);
      return say(box, doubt);
    }
    // Once books are found by their ISBNs, the next title on the page need not be the next in the box.
    const later = barcodes.slice(barcodes.indexOf(box) + 1).filter((other) => !goesByIsbn || titleOf(other) === titleOf(box));
    const next = barcodes.find((other) => other !== box && isFaulty(other)) ?? later.find(isFree);
    if (!next && !isBox) return;
    event.preventDefault();
    next ? goToPiece(next) : go(nextBook);
  }

  for (const [position, box] of barcodes.entries()) {
    box.addEventListener("focus", () => doubted.has(box) || before.set(box, { value: box.value, checked: tickOf(box).checked }));
    box.addEventListener("input", () => {
      tickOf(box).checked = box.value !== "";
      doubted.delete(box);
      unsay(box);
      if (nextBook) unsay(nextBook);
    });
    box.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        event.preventDefault();
        go(barcodes[position + step]);
      } else if (event.key === "Enter" && box.value) {
        scanned(box, event);
        count();
      } else if (event.key === "Enter" && !isBox && !ticked()) {
        tickOf(box).checked = true;
      }
    });
  }

  nextBook?.addEventListener("input", () => unsay(nextBook));
  nextBook?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !nextBook.value) return;
    event.preventDefault();
    const text = nextBook.value;
    nextBook.value = "";
    goToBook(text);
  });

  const firstFree = (root) => {
    const own = all("[name^=barcode-]", root);
    const last = isBox ? -1 : own.findLastIndex((box) => !isFree(box));
    const start = last < 0 ? own.findIndex((box) => box.closest("[data-start]")) : last;
    return own.slice(Math.max(start, 0)).find(isFree) ?? own.find(isFree) ?? own.at(-1);
  };

  for (const note of all("[data-note]", document)) {
    let typed = "";
    // A scan that comes before the note is ticked must not send the form.
    note.addEventListener("keydown", (event) => {
      if (event.key.length === 1) typed += event.key;
      if (event.key !== "Enter") return;
      event.preventDefault();
      const titles = titlesWith(typed);
      typed = "";
      if (titles.length) goToTitle(titles);
      else if (!note.checked) say(note, "Read the note and press Space. Then scan the label.");
    });
    note.addEventListener("change", () => {
      typed = "";
      unsay(note);
      if (note.checked) go(firstFree(titleOf(note)));
    });
  }

  // The cursor moves on, as a label is scanned next.
  function takeCoverNumberFrom(box) {
    const text = box.value;
    box.value = "";
    if (isBox) return goToBook(text);
    say(box, `${text} looks like ${kindOf(text)}, so it is not kept here.`);
    go(firstFree(form));
  }

  const typedDetails = all(":is(.desk-details, .desk-own) input:not([type=hidden])");
  // A date, a call number or a price is typed before the barcodes are scanned.
  for (const box of typedDetails) {
    box.addEventListener("input", () => unsay(box));
    box.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && coverNumber(box.value)) {
        event.preventDefault();
        return takeCoverNumberFrom(box);
      }
      const isChoosing = box.getAttribute("aria-expanded") === "true";
      if (event.key !== "Enter" || isChoosing || (!isBox && ticked())) return;
      event.preventDefault();
      // What is typed next is for the same title, so the cursor never goes on to another's barcode.
      const own = all("input:not([type=hidden])", box.closest(".desk-own"));
      const [following, free] = [own[own.indexOf(box) + 1], firstFree(titleOf(box))];
      if (following) go(following);
      else free && isFree(free) ? goToPiece(free) : go(nextBook);
    });
  }

  form?.addEventListener("input", ({ target }) => {
    if (target.matches("[data-tick-pieces]")) {
      for (const tick of all(TICK)) tick.checked = target.checked && !tick.closest("[data-cancelled]");
    } else if (target.matches(TICK) && !target.checked) {
      for (const box of all("[data-tick-pieces]")) box.checked = false;
    }
    count();
  });

  // What is scanned, ticked or typed, and not yet received, would be lost by leaving, or by a search.
  let isSending = false;
  form?.addEventListener("submit", () => (isSending = true));
  addEventListener("pageshow", () => (isSending = false));
  addEventListener("beforeunload", (event) => {
    if (!isSending && (ticked() || typedDetails.some((box) => box.value))) event.preventDefault();
  });

  // On the form for a new piece or title, a scan moves on to the next box.
  const addition = all("#addition .folio-fields input:not([type=hidden])", document);
  for (const [position, box] of addition.entries()) {
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !box.value || !["barcode", "title"].includes(box.name)) return;
      event.preventDefault();
      go(addition[position + 1]);
    });
  }

  // After receiving, the next thing scanned is the next parcel's ISBN.
  function start() {
    const faulty = document.querySelector(".folio input[aria-invalid]");
    const first = isBox ? (barcodes.find(isFree) ?? nextBook) : (firstFree(form) ?? document.querySelector("[data-note]"));
    if (faulty) go(faulty);
    else if (first && form.hasAttribute("data-focus")) goToPiece(first);
    else go(addition[0] ?? document.querySelector("#scan"));
  }
  start();
  count();
  // Nothing takes the focus while the theme still hides the page.
  addEventListener("load", () => document.activeElement === document.body && start());
}
