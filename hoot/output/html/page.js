"use strict";
const byId = (id) => document.getElementById(id);
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const wordsOf = (input) => folded(input.value).split(/\s+/).filter(Boolean);
const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

const findings = [...byId("findings").children].map((item) => [item, folded(item.textContent)]);

function filter() {
  const words = wordsOf(byId("text"));
  const chosen = ["severity", "code"].filter((id) => byId(id).value);
  let count = 0;
  for (const [item, text] of findings) {
    const fits =
      chosen.every((id) => item.dataset[id] === byId(id).value) &&
      words.every((word) => text.includes(word));
    item.hidden = !fits;
    count += fits;
  }
  const part = count < findings.length ? `${count.toLocaleString("en")} of ` : "";
  byId("shown").textContent = part + plural(findings.length, "finding");
}

// The top comes first. Elements are made only for the sorts in view, a batch at a time.
const BATCH = 200;
const LONGEST_PATH = 12;
const size = byId("found").textContent;
const sorts = JSON.parse(byId("sorts").textContent).map(([name, label, children, empty]) => (
  { name, label, children, empty, parents: [], text: folded(`${name} ${label}`) }
));
for (const sort of sorts) {
  sort.children = sort.children.map((position) => sorts[position]);
  for (const child of sort.children) child.parents.push(sort);
}

function fill(list, members, withPaths, start = 0) {
  const items = members.slice(start, start + BATCH).map((sort) => itemOf(sort, withPaths));
  list.append(...items);
  const left = members.length - start - BATCH;
  if (left > 0) {
    const holder = list.appendChild(element("li"));
    const more = holder.appendChild(element("button", `Show more (${plural(left, "sort")} left)`));
    more.addEventListener("click", () => {
      holder.remove();
      const first = fill(list, members, withPaths, start + BATCH);
      first.tabIndex = -1;
      first.focus();
    });
  }
  return items[0];
}

function itemOf(sort, withPath) {
  const item = element("li");
  const head = sort.children.length ? element("summary") : element("span", "", "leaf");
  head.append(element("code", sort.name));
  if (sort.label) head.append(" ", element("span", sort.label, "label"));
  if (sort.empty) head.append(" ", element("b", "no instance", "error"));
  if (sort.children.length) head.append(" ", element("small", `(${sort.children.length})`));
  if (withPath) {
    for (const parent of sort.parents) head.append(element("small", pathTo(parent), "path"));
  }
  if (!sort.children.length) {
    item.append(head);
    return item;
  }
  const details = item.appendChild(element("details"));
  const list = element("ul");
  details.append(head, list);
  details.addEventListener("toggle", () => fill(list, sort.children, false), { once: true });
  return item;
}

function pathTo(sort) {
  const names = [];
  for (; sort.parents.length && names.length < LONGEST_PATH; sort = sort.parents[0]) {
    names.unshift(sort.label || sort.name);
  }
  return `under ${[sort.parents.length ? "…" : "@", ...names].join(" › ")}`;
}

function search() {
  const words = wordsOf(byId("search"));
  let members = sorts[0].children;
  if (words.length) {
    // The shortest text that holds the words is most likely the one meant.
    members = sorts.filter((sort) => words.every((word) => sort.text.includes(word)));
    members.sort((a, b) => a.text.length - b.text.length);
  }
  byId("found").textContent = words.length ? `${plural(members.length, "sort")} found` : size;
  byId("tree").replaceChildren();
  fill(byId("tree"), members, words.length > 0);
}

byId("text").addEventListener("input", filter);
for (const id of ["severity", "code"]) byId(id).addEventListener("change", filter);
byId("search").addEventListener("input", search);
filter();
search();
