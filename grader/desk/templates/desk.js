const one = (selector) => document.querySelector(selector);
// A key pressed while a decision is on its way would answer an item that nobody has seen.
let busy = false;

function complain(text) {
  one("#trouble").textContent = text;
  one("#trouble").hidden = false;
}

async function whileBusy(work) {
  if (busy) return;
  document.body.ariaBusy = busy = true;
  try {
    await work();
  } catch (error) {
    complain(error.message);
  } finally {
    document.body.ariaBusy = busy = false;
  }
}

async function show(address, isNew) {
  const response = await fetch(address);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page.querySelector("#desk")) throw new Error(response.statusText);
  const scrolled = one(".code")?.scrollTop;
  one("#desk").replaceWith(page.querySelector("#desk"));
  if (isNew) {
    history.pushState(null, "", address);
    scrollTo(0, 0);
  } else if (scrolled) one(".code").scrollTop = scrolled;
}

async function post(action, body) {
  const isJson = !(body instanceof FormData);
  const sent = isJson ? JSON.stringify({ ...body, revision: one("#desk").dataset.revision }) : body;
  const response = await fetch(action, { method: "POST", body: sent, headers: isJson ? { "Content-Type": "application/json" } : {} });
  if (response.ok) return response.json();
  const { error } = await response.json().catch(() => ({ error: response.statusText }));
  if (response.status === 409) await show(location.href);
  throw new Error(error);
}

async function act(action, body, next) {
  await post(action, body);
  await show(next || location.href, Boolean(next));
}

async function fillGradebook(form) {
  const { name, data, said } = await post("gradebook", new FormData(form));
  const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([bytes])), download: name }).click();
  one("#trouble").hidden = true;
  one("#said").textContent = said;
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  if (form.id === "gradebook") return whileBusy(() => fillGradebook(form));
  const entry = { ...JSON.parse(form.dataset.entry), ...Object.fromEntries(new FormData(form)) };
  if (form.id === "parts") entry.missing = [...form.querySelectorAll("input:not(:checked)")].map((box) => box.value);
  whileBusy(() => act("decide", { add: [entry] }, form.dataset.next));
});

function turnPage(step) {
  const frame = one("iframe");
  if (!frame) return;
  const next = frame.cloneNode();
  next.dataset.page = Math.max(1, Number(frame.dataset.page || 1) + step);
  next.src = `${frame.src.replace(/&page=\d+$/, "")}&page=${next.dataset.page}`;
  frame.replaceWith(next);
}

function chooseLine(number) {
  const line = one("[name=line]");
  line.value = `${number.parentNode.dataset.file}:${number.textContent}`;
  return line.form;
}

function nextFaultyLine() {
  const lines = [...document.querySelectorAll(".faulty")];
  const next = lines[(lines.indexOf(one(".faulty.seen")) + 1) % lines.length];
  if (!next) return;
  one(".faulty.seen")?.classList.remove("seen");
  next.classList.add("seen");
  one(".code").scrollTop = next.offsetTop - one(".code").clientHeight / 2;
  chooseLine(next);
}

document.addEventListener("click", (event) => {
  const target = event.target.closest("a[href], button, .listing i");
  if (!target || event.ctrlKey || event.metaKey) return;
  const { post: action, remove, turn, faulty } = target.dataset;
  if (action) whileBusy(() => act(action, {}));
  else if (remove) whileBusy(() => act("decide", { remove: [Number(remove)] }));
  else if (turn) turnPage(Number(turn));
  else if (faulty !== undefined) nextFaultyLine();
  else if (target.matches("i")) chooseLine(target).elements.text.focus();
  else if (target.matches("a:not([download])")) {
    event.preventDefault();
    whileBusy(() => show(target.href, true));
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return document.activeElement.blur();
  const isTyping = event.target.matches("input:not([type=checkbox])") || (event.key === "Enter" && event.target.matches("a, button"));
  if (busy || isTyping || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  // By its place on the keyboard, so that the keys also work while Hangul is being typed.
  const placed = /^(?:Key|Digit)(.)$/.exec(event.code);
  const key = placed && !/^[a-z]$/.test(event.key) ? placed[1].toLowerCase() : event.key;
  const target = key === "/" ? one("#filter") : one(`[data-key="${CSS.escape(key)}"]`);
  if (!target) return;
  event.preventDefault();
  if (target.matches("form")) {
    const empty = target.querySelector("input:invalid");
    if (empty?.type === "file") empty.click();
    if (empty) (target.querySelector("input:invalid:not([type=file])") || empty).focus();
    else target.requestSubmit();
  } else if (target.id === "filter") target.focus();
  else {
    target.click();
    if (target.type === "checkbox" && !event.shiftKey) target.form.requestSubmit();
  }
});

addEventListener("popstate", () => whileBusy(() => show(location.href)));
