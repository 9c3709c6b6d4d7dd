// Opens a knowledge card beside the name whose button was pressed. The dialog itself minds the focus.

const MARGIN = 12;
const card = document.getElementById("card");
let opener;

function place(button) {
  const box = button.getBoundingClientRect();
  const furthest = document.documentElement.clientWidth - card.offsetWidth - MARGIN;
  const above = box.bottom + card.offsetHeight > innerHeight && box.top > card.offsetHeight + MARGIN;
  const top = above ? box.top - card.offsetHeight - 6 : box.bottom + 6;
  card.style.left = `${Math.max(MARGIN, Math.min(box.left - card.offsetWidth / 3, furthest))}px`;
  card.style.top = `${Math.max(MARGIN, Math.min(top, innerHeight - card.offsetHeight - MARGIN))}px`;
}

async function open(button) {
  opener = button;
  const response = await fetch(button.dataset.card).catch(() => null);
  const html = response?.ok && (await response.text());
  if (opener !== button || card.open) return;
  if (html) card.lastElementChild.innerHTML = html;
  else card.lastElementChild.textContent = card.dataset.failed;
  card.setAttribute("aria-label", button.getAttribute("aria-label"));
  button.setAttribute("aria-expanded", "true");
  card.addEventListener("close", () => button.setAttribute("aria-expanded", "false"), { once: true });
  card.showModal();
  place(button);
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-card]");
  if (button) open(button);
  // A click on the backdrop has the dialog itself as its target.
  else if (event.target === card || event.target.closest("#card .close")) card.close();
});
