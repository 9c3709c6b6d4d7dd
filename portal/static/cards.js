// Opens a knowledge card beside the name whose button was pressed.

const MARGIN = 12;
const card = document.getElementById("card");
let opener;

function close({ refocus = false } = {}) {
  if (!opener) return;
  card.hidden = true;
  opener.setAttribute("aria-expanded", "false");
  if (refocus) opener.focus();
  opener = null;
}

function place(button) {
  const box = button.getBoundingClientRect();
  const furthest = document.documentElement.clientWidth - card.offsetWidth - MARGIN;
  const above = box.bottom + card.offsetHeight > innerHeight && box.top > card.offsetHeight + MARGIN;
  card.style.left = `${scrollX + Math.max(MARGIN, Math.min(box.left - card.offsetWidth / 3, furthest))}px`;
  card.style.top = `${scrollY + (above ? box.top - card.offsetHeight - 6 : box.bottom + 6)}px`;
}

async function open(button) {
  opener = button;
  const response = await fetch(button.dataset.card).catch(() => null);
  const html = response?.ok && (await response.text());
  if (opener !== button) return;
  if (html) card.lastElementChild.innerHTML = html;
  else card.lastElementChild.textContent = card.dataset.failed;
  card.setAttribute("aria-label", button.getAttribute("aria-label"));
  card.hidden = false;
  button.setAttribute("aria-expanded", "true");
  place(button);
  card.focus();
}

document.addEventListener("click", (event) => {
  if (card.contains(event.target)) {
    if (event.target.closest(".close")) close({ refocus: true });
    return;
  }
  const button = event.target.closest("[data-card]");
  const wasOpen = button === opener;
  close();
  if (button && !wasOpen) open(button);
});

document.addEventListener("keydown", (event) => {
  if (!opener) return;
  // The card lies at the end of the page, so tabbing out of it goes back to where the reader was.
  const stops = [card, ...card.querySelectorAll("a, button")];
  const at = stops.indexOf(document.activeElement);
  const leaving = event.key === "Tab" && (event.shiftKey ? at <= 1 : at === stops.length - 1);
  if (event.key === "Escape" || leaving) {
    event.preventDefault();
    close({ refocus: true });
  }
});
