// Loads the desk's pages, and sends decisions to the server. desk_keys.js binds the keyboard.
//
// The templates say what a control does in data attributes:
//   data-entry   on a form: the entry, or list of entries, to add. The form's fields are added to each one.
//   data-action  on a form: the route to post to, if it is not "decide".
//   data-send    on a form: further values of the request, such as the decisions to remove.
//   data-next    on a form: the page to show once the decision is saved.
const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const OUTDATED = 409;

function showMessage(id, text) {
  for (const message of all("#trouble, #status")) {
    message.hidden = message.id !== id || !text;
    message.textContent = message.hidden ? "" : text;
  }
}

// One request runs at a time. Otherwise a second key could answer an item that nobody has seen yet.
const isBusy = () => document.body.ariaBusy === "true";

async function whileBusy(work) {
  if (isBusy()) return;
  document.body.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    showMessage("trouble", error.message);
    waitingKeys.length = 0;
  }
  document.body.ariaBusy = "false";
  pressWaitingKeys();
}

async function request(address, options) {
  try {
    return await fetch(address, options);
  } catch {
    throw new Error(one("#desk").dataset.unreachable);
  }
}

// A form is known by what it is about, so that it is found again after the page is reloaded.
const nameOf = (form) => [form.id, form.dataset.action, form.dataset.entry, form.dataset.send].join();

function typedTexts() {
  const typed = all("form input:not([type]), form select").filter((input) => input.value !== (input.defaultValue ?? ""));
  return typed.map((input) => ({
    form: nameOf(input.form),
    name: input.name,
    value: input.value,
    hasFocus: input === document.activeElement,
  }));
}

// Returns the texts whose form is no longer on the page.
function restoreTexts(texts) {
  const homeless = [];
  for (const text of texts) {
    const input = all("form").find((form) => nameOf(form) === text.form)?.elements[text.name];
    if (!input) {
      homeless.push(text.value);
      continue;
    }
    input.value = text.value;
    input.closest("details")?.setAttribute("open", "");
    if (text.hasFocus) input.focus();
  }
  return homeless;
}

async function loadPage(address) {
  const response = await request(address);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const desk = page.querySelector("#desk");
  if (!desk) throw new Error(response.statusText);
  const report = desk.querySelector("#paper")?.dataset.source;
  if (report && report === one("#paper")?.dataset.source) {
    // The PDF is left in place, so that the reader stays on the same line.
    for (const part of ["#top", "#messages", "#content"]) one(part).replaceWith(desk.querySelector(part));
    Object.assign(one("#desk").dataset, desk.dataset);
  } else {
    one("#desk").replaceWith(desk);
  }
}

// An address such as "reports" means "the first unread one". A page's own address names its entry.
const ownAddress = () => one("#desk").dataset.address || location.href;

async function goTo(address) {
  await loadPage(address);
  history.pushState(null, "", one("#desk").dataset.address || address);
  scrollTo(0, 0);
}

// Shows the present page again, and keeps what was typed. Returns the texts that found no place.
async function reload() {
  const texts = typedTexts();
  const scrolled = one(".code")?.scrollTop;
  const row = all(".row").indexOf(one(".row.chosen"));
  await loadPage(ownAddress());
  one(".code")?.scrollTo(0, scrolled);
  chooseRow(row);
  return restoreTexts(texts);
}

async function failureOf(response) {
  const { error } = await response.json().catch(() => ({ error: response.statusText }));
  const homeless = response.status === OUTDATED ? await reload() : [];
  return new Error([error, ...homeless].join("\n"));
}

async function post(action, values) {
  const sent = { ...values, revision: one("#desk").dataset.revision, page: ownAddress() };
  const headers = { "Content-Type": "application/json" };
  const response = await request(action, { method: "POST", body: JSON.stringify(sent), headers });
  if (!response.ok) throw await failureOf(response);
  return response.json();
}

function valuesOf(form) {
  const typed = Object.fromEntries(new FormData(form));
  const boxes = [...form.querySelectorAll("[type=checkbox]")];
  if (form.id === "report-parts") typed.missing = boxes.filter((box) => !box.checked).map((box) => box.value);
  const values = JSON.parse(form.dataset.send || "{}");
  if (!form.dataset.entry) return { ...values, ...typed };
  const entries = [JSON.parse(form.dataset.entry)].flat();
  return { ...values, add: entries.map((entry) => ({ ...entry, ...typed })) };
}

async function submit(form) {
  const answer = await post(form.dataset.action || "decide", valuesOf(form));
  form.reset();
  const next = answer.page || form.dataset.next;
  if (next && next !== ownAddress()) await goTo(next);
  else await reload();
  showMessage("status", answer.said);
}

function saveFile(name, contents) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([contents]));
  link.download = name;
  link.click();
}

// The page is reloaded afterwards, because the server notes what was returned.
async function downloadFeedback(link) {
  const response = await request(link.href);
  if (!response.ok) throw await failureOf(response);
  const contents = await response.blob();
  await reload();
  saveFile(link.download, contents);
}

async function fillGradebook(form) {
  const response = await request("gradebook", { method: "POST", body: new FormData(form) });
  if (!response.ok) throw await failureOf(response);
  const { name, data, said } = await response.json();
  showMessage("trouble", "");
  one("#said").textContent = said;
  saveFile(name, Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0)));
}

function chooseRow(index) {
  const rows = all(".row");
  const chosen = rows[Math.max(0, Math.min(index, rows.length - 1))];
  for (const row of rows) row.classList.toggle("chosen", row === chosen);
  return chosen;
}

function turnPage(step) {
  const frame = one("#paper iframe");
  if (!frame) return;
  // The PDF viewer reads its page number only when it loads, so the frame is replaced.
  const turned = frame.cloneNode();
  turned.dataset.page = Math.max(1, Number(frame.dataset.page || 1) + step);
  turned.src = `${frame.src.replace(/&page=\d+$/, "")}&page=${turned.dataset.page}`;
  frame.replaceWith(turned);
}

// Puts a line of the listing into the form for a new comment, and returns that form.
function chooseLine(lineNumber) {
  const field = one("[name=line]");
  field.value = `${lineNumber.parentNode.dataset.file}:${lineNumber.textContent}`;
  return field.form;
}

function showNextFaultyLine() {
  const lines = all(".faulty");
  const shown = one(".faulty.shown");
  const next = lines[(lines.indexOf(shown) + 1) % lines.length];
  if (!next) return;
  shown?.classList.remove("shown");
  next.classList.add("shown");
  one(".code").scrollTop = next.offsetTop - one(".code").clientHeight / 2;
  chooseLine(next);
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  whileBusy(() => (form.id === "gradebook" ? fillGradebook(form) : submit(form)));
});

document.addEventListener("click", (event) => {
  const row = event.target.closest(".row");
  if (row) chooseRow(all(".row").indexOf(row));
  const target = event.target.closest("a[href], button, .with-code .listing i");
  if (!target || event.ctrlKey || event.metaKey) return;
  if ("turn" in target.dataset) {
    turnPage(Number(target.dataset.turn));
  } else if ("faulty" in target.dataset) {
    showNextFaultyLine();
  } else if (target.matches("i")) {
    chooseLine(target).elements.text.focus();
  } else if (target.matches("a.feedback")) {
    event.preventDefault();
    whileBusy(() => downloadFeedback(target));
  } else if (target.matches("a:not([download], [target])")) {
    event.preventDefault();
    whileBusy(() => goTo(target.href));
  }
});

history.replaceState(null, "", ownAddress());
addEventListener("popstate", () => whileBusy(() => loadPage(location.href)));
