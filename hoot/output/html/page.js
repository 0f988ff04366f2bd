"use strict";
const byId = (id) => document.getElementById(id);
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const wordsOf = (input) => folded(input.value).split(/\s+/).filter(Boolean);
const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

const findings = [...byId("findings").children].map((item) => [item, folded(item.textContent)]);

document.querySelector("main").classList.toggle("clean", !findings.length);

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
const rows = JSON.parse(byId("sorts").textContent);
const sorts = rows.map(([name, label, children, inferred, state]) => ({
  name, label, children, inferred, parents: [], text: folded(`${name} ${label}`),
  empty: state & 1, obsolete: state & 2, apart: state & 4,
}));
for (const sort of sorts) {
  sort.inferred = new Set(sort.inferred.map((position) => sorts[position]));
  sort.children = sort.children.map((position) => sorts[position]);
  for (const child of sort.children) child.parents.push(sort);
  sort.children = sort.children.filter((child) => !child.apart);
}
const apart = sorts.filter((sort) => sort.apart);

// The members are the children of a parent, or with none, the results of a search.
function fill(list, members, parent, start = 0) {
  const items = members.slice(start, start + BATCH).map((sort) => itemOf(sort, parent));
  list.append(...items);
  const left = members.length - start - BATCH;
  if (left > 0) {
    const holder = list.appendChild(element("li"));
    const more = holder.appendChild(element("button", `Show more (${plural(left, "sort")} left)`));
    more.addEventListener("click", () => {
      holder.remove();
      const first = fill(list, members, parent, start + BATCH);
      first.tabIndex = -1;
      first.focus();
    });
  }
  return items[0];
}

function itemOf(sort, parent) {
  const item = element("li");
  const head = sort.children.length ? element("summary") : element("span", "", "leaf");
  head.append(element("code", sort.name));
  if (sort.label) head.append(" ", element("span", sort.label, "label"));
  if (sort.empty) head.append(" ", element("b", "no instance", "error"));
  if (sort.obsolete) head.append(" ", element("b", "obsolete", "warning"));
  if (parent?.inferred.has(sort)) head.append(" ", element("i", "inferred"));
  if (sort.children.length) head.append(" ", element("small", `(${sort.children.length})`));
  if (!parent) {
    for (const above of sort.parents) head.append(element("small", pathTo(above), "path"));
  }
  if (!sort.children.length) {
    item.append(head);
    return item;
  }
  const details = item.appendChild(element("details"));
  const list = element("ul");
  details.append(head, list);
  details.addEventListener("toggle", () => fill(list, sort.children, sort), { once: true });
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
    members.sort((a, b) => a.obsolete - b.obsolete || a.text.length - b.text.length);
  }
  byId("found").textContent = words.length ? `${plural(members.length, "sort")} found` : size;
  byId("tree").replaceChildren();
  fill(byId("tree"), members, words.length ? null : sorts[0]);
  byId("obsolete").hidden = words.length > 0 || !apart.length;
}

byId("text").addEventListener("input", filter);
for (const id of ["severity", "code"]) byId(id).addEventListener("change", filter);
const [heading, retired] = byId("obsolete").children;
heading.textContent = plural(apart.length, "obsolete sort");
byId("obsolete").addEventListener("toggle", () => fill(retired, apart, sorts[0]), { once: true });
byId("search").addEventListener("input", search);
filter();
search();
