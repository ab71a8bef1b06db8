"use strict";

// Following a link stops a page that is still loading, and the theme would then never show it.
addEventListener("load", () => document.querySelector("#mailto[data-opens]")?.click());

// A second click would be answered with "Send it again?", in place of the news that the first one went.
let isSending = false;
document.querySelector(".folio-mail").addEventListener("submit", (event) => {
  if (event.submitter?.value === "csv") return;
  if (isSending) event.preventDefault();
  isSending = true;
});
addEventListener("pageshow", () => (isSending = false));
