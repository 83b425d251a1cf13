"use strict";
// Filters the lists of undetected faults. Every word must be in the line or in its module's name.
const FEW_ENOUGH_TO_OPEN = 2000;
const search = document.getElementById("search");
const found = document.getElementById("found");
const modules = Array.from(document.querySelectorAll(".module"), (element) => ({
    element,
    list: element.querySelector("pre"),
    name: element.querySelector("code").textContent.toLowerCase(),
    lines: element.querySelector("pre").textContent.split("\n").slice(0, -1),
    open: element.open,
}));

function filter() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    let total = 0;
    for (const module of modules) {
        const wanted = words.filter((word) => !module.name.includes(word));
        const lines = module.lines.filter((line) =>
            wanted.every((word) => line.toLowerCase().includes(word)));
        module.list.textContent = lines.join("\n");
        module.element.hidden = !lines.length;
        total += lines.length;
    }
    for (const module of modules)
        module.element.open = words.length ? total <= FEW_ENOUGH_TO_OPEN : module.open;
    found.textContent = words.length ? total.toLocaleString("en") + " found" : "";
}

search.addEventListener("input", filter);

// A link such as report.html?search=alu starts with that search.
search.value = new URLSearchParams(location.search).get("search") || search.value;
if (search.value)
    filter();
