// Turning the slides, saving a figure as it stands, and asking a server for a changed instance.

function download(name, blob) {
  const link = make("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function save(figure, format) {
  const svg = figure.querySelector("svg").cloneNode(true);
  for (const node of svg.querySelectorAll("[display], [data-pick], [data-edit]")) node.remove();
  const text = new XMLSerializer().serializeToString(svg);
  const name = `${figure.closest("article").dataset.name.replace(/[^\w-]+/g, "-")}.${format}`;
  if (format === "svg") return download(name, new Blob([text], { type: "image/svg+xml" }));
  const image = new Image();
  image.onload = () => {
    const canvas = make("canvas", { width: 3 * image.width, height: 3 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    canvas.toBlob((blob) => download(name, blob));
  };
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
}

const lessons = [...document.querySelectorAll(".lesson")].map((section) => {
  const data = section.querySelector("script")?.textContent;
  const start = { reduction: reductionLesson, algorithm: algorithmLesson }[section.id];
  const enter = data ? start(section, JSON.parse(data)) : () => {};
  return { section, enter, slides: [...section.querySelectorAll("article")], at: 0 };
});
let current = lessons[0];

function markCurrent(selector, root, isCurrent) {
  for (const node of root.querySelectorAll(selector)) {
    if (isCurrent(node)) node.setAttribute("aria-current", "true");
    else node.removeAttribute("aria-current");
  }
}

function show(lesson, at) {
  current = lesson;
  lesson.at = Math.max(0, Math.min(lesson.slides.length - 1, at));
  for (const other of lessons) other.section.classList.toggle("current", other === lesson);
  lesson.slides.forEach((slide, i) => slide.classList.toggle("current", i === lesson.at));
  markCurrent("[data-lesson]", document, (node) => node.dataset.lesson === lesson.section.id);
  markCurrent("[data-slide]", lesson.section, (node) => Number(node.dataset.slide) === lesson.at);
  const tab = lesson.section.querySelector("[data-slide][aria-current]");
  const bar = tab.parentNode;
  bar.scrollLeft += tab.getBoundingClientRect().left - bar.getBoundingClientRect().left - 60;
  const slide = lesson.slides[lesson.at];
  const { stage, task } = slide.dataset;
  lesson.section.classList.toggle("plain", stage === "");
  const aside = lesson.section.querySelector("aside");
  aside?.classList.toggle("editing", slide.querySelector("[data-edit]") !== null);
  aside?.querySelector(".task").replaceChildren(...(task ? [make("b", {}, "Try it. "), task] : []));
  lesson.enter(slide);
}

function go(lesson, at) {
  show(lesson, at);
  scrollTo(0, Math.min(scrollY, lesson.section.offsetTop));
  // A notebook's frame has no address to keep the slide in.
  if (location.protocol !== "about:") location.replace(`#${lesson.section.id}-${lesson.at + 1}`);
}

function fromAddress() {
  const [, key, number] = location.hash.match(/^#(\w+)-(\d+)$/) ?? [];
  show(lessons.find(({ section }) => section.id === key) ?? lessons[0], (number ?? 1) - 1);
}

// The address lists the edits, and a second click takes one back.
function edit(token, byKey) {
  const edits = new Set(new URLSearchParams(location.search).get("edits")?.split(",").filter(Boolean));
  if (!edits.delete(token)) edits.add(token);
  sessionStorage.setItem("edited", byKey ? token : "");
  location.assign(`?edits=${[...edits].join(",")}${location.hash}`);
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset?.edit) edit(target.dataset.edit, false);
  const { lesson, slide, move, zoom, save: format } = target.dataset ?? {};
  const named = lessons.find(({ section }) => section.id === lesson);
  if (named) go(named, named.at);
  if (slide) go(current, Number(slide));
  if (move) go(current, current.at + Number(move));
  if (zoom) target.setAttribute("aria-pressed", target.closest("figure").classList.toggle("zoomed"));
  if (format) save(target.closest("figure"), format);
});

document.addEventListener("keydown", (event) => {
  if (event.target.dataset?.edit && ["Enter", " "].includes(event.key)) edit(event.target.dataset.edit, true);
  if (event.key === "Escape") document.querySelector(".current > details[open]")?.removeAttribute("open");
  // A presenter's remote sends PageUp and PageDown. Arrows scroll a wide figure that has the focus.
  const move = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 }[event.key];
  const scrolls = event.target.matches(".picture") && event.target.scrollWidth > event.target.clientWidth;
  if (!move || scrolls || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(current, current.at + move);
});

addEventListener("hashchange", fromAddress);
document.body.classList.add("live");
fromAddress();
if (location.search.startsWith("?edits=")) {
  // The keyboard goes on where it made the last edit.
  const edits = [...document.querySelectorAll(".current article.current [data-edit]")];
  edits.find(({ dataset }) => dataset.edit === sessionStorage.getItem("edited"))?.focus();
}
