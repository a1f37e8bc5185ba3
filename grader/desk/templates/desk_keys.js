// The desk's keyboard. A control names its key in data-key, and pressing that key uses the control.

// A rubric key leaves the same work on the screen, so keys pressed while it is saved can safely wait.
const waitingKeys = [];
let keysMayWait = false;

function pressWaitingKeys() {
  while (waitingKeys.length && !isBusy() && !isTextField(document.activeElement)) press(...waitingKeys.shift());
  if (!isBusy()) {
    waitingKeys.length = 0;
    keysMayWait = false;
  }
}

const isTextField = (element) => element.matches("select, input:not([type=checkbox])");

// Letters and digits are read by their place on the keyboard, so they also work in Hangul mode and with Shift.
function keyOf(event) {
  const place = /^(?:Key|Digit)(.)$/.exec(event.code);
  const isLatinLetter = /^[a-z]$/.test(event.key);
  return place && !isLatinLetter ? place[1].toLowerCase() : event.key;
}

// In a list of rows, each row has the same keys, and they act on the chosen row.
function controlFor(key) {
  if (key === "/") return one("#filter");
  const controls = all(`[data-key="${CSS.escape(key)}"]`);
  return controls.find((control) => !control.closest(".row:not(.chosen)"));
}

// A form is sent at once, unless something has to be typed or chosen first.
function useForm(form) {
  form.querySelector("[type=file]:invalid")?.click();
  const empty = form.querySelector("select:invalid, input:invalid:not([type=file])");
  if (empty) empty.focus();
  else if (form.checkValidity()) form.requestSubmit();
}

// Returns whether the key does anything on this page.
function press(key, withShift) {
  const step = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (step && one(".row")) {
    chooseRow(all(".row").indexOf(one(".row.chosen")) + step).scrollIntoView({ block: "nearest" });
    return true;
  }
  const control = controlFor(key);
  if (!control) return false;
  keysMayWait = control.matches(".toggle");
  if (keysMayWait && withShift) editRubricItem(control);
  else if (control.matches("form")) useForm(control);
  else if (isTextField(control)) control.focus();
  else control.click();
  // Correcting one part of a report also confirms the report. With Shift, more parts can be corrected first.
  if (control.type === "checkbox" && !withShift) control.form.requestSubmit();
  return true;
}

function editRubricItem(toggle) {
  const editor = toggle.parentNode.querySelector("details");
  editor.open = true;
  editor.querySelector("input").focus();
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    document.activeElement.closest(".rubric details")?.removeAttribute("open");
    document.activeElement.blur();
    return;
  }
  const isForTheBrowser = event.ctrlKey || event.metaKey || event.altKey;
  const usesFocusedControl = event.key === "Enter" && event.target.matches("a, button, summary");
  if (isForTheBrowser || usesFocusedControl || isTextField(event.target)) return;
  if (event.repeat && !event.key.startsWith("Arrow")) return;
  if (isBusy()) {
    if (keysMayWait) waitingKeys.push([keyOf(event), event.shiftKey]);
  } else if (press(keyOf(event), event.shiftKey)) {
    event.preventDefault();
  }
});

// A click in the PDF moves the focus into the viewer, which would swallow every key. Take the focus back.
addEventListener("blur", () => {
  setTimeout(() => {
    if (!document.activeElement.matches("iframe")) return;
    document.activeElement.blur();
    window.focus();
  });
});
