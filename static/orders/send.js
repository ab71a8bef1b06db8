"use strict";

// Following a link stops a page that is still loading, and the theme would then never show it.
addEventListener("load", () => document.querySelector("#mailto[data-opens]")?.click());
