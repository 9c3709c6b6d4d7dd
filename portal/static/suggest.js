// Turns the search box into a combobox. The server renders the options, so all text stays text.

const PAUSE_MS = 120;
const input = document.querySelector("input[data-suggest]");

if (input) {
  const list = document.getElementById("suggestions");
  const status = document.getElementById("suggestion-count");
  const panel = list.parentElement;
  let timer, pending;

  const options = () => [...list.querySelectorAll("[role=option]")];
  const active = () => list.querySelector("[aria-selected=true]");

  function select(option) {
    active()?.setAttribute("aria-selected", "false");
    input.removeAttribute("aria-activedescendant");
    if (!option) return;
    option.setAttribute("aria-selected", "true");
    input.setAttribute("aria-activedescendant", option.id);
    option.scrollIntoView({ block: "nearest" });
  }

  function show(open) {
    select(null);
    panel.hidden = !open;
    input.setAttribute("aria-expanded", open);
  }

  function cancel() {
    clearTimeout(timer);
    pending?.abort();
  }

  function close() {
    cancel();
    show(false);
    status.textContent = "";
  }

  async function ask() {
    if (!input.value.trim()) return close();
    pending = new AbortController();
    const address = new URL(input.dataset.suggest, location);
    address.searchParams.set("q", input.value);
    try {
      const response = await fetch(address, { signal: pending.signal });
      if (!response.ok) return close();
      const answer = await response.json();
      list.innerHTML = answer.html;
      document.getElementById("suggestion-credit").innerHTML = answer.credit.trim();
      status.textContent = answer.status;
      show(options().length > 0);
    } catch (error) {
      if (error.name !== "AbortError") close();
    }
  }

  function move(step) {
    // The typed text is one stop on the round.
    const stops = [null, ...options()];
    select(stops.at((stops.indexOf(active()) + step) % stops.length));
  }

  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  show(false);

  input.addEventListener("input", () => {
    cancel();
    select(null);
    timer = setTimeout(ask, PAUSE_MS);
  });
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (event.key === "ArrowDown" && panel.hidden) ask();
    else if (panel.hidden) return;
    else if (event.key === "ArrowDown") move(1);
    else if (event.key === "ArrowUp") move(-1);
    else if (event.key === "Escape") close();
    else if (event.key === "Enter" && active()) location.assign(active().dataset.href);
    else return;
    event.preventDefault();
  });
  // Keeps the focus in the box, so that the list is still there for the click.
  panel.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", (event) => {
    const option = event.target.closest("[role=option]");
    if (option) location.assign(option.dataset.href);
  });
}
