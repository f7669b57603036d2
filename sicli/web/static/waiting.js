// Follows a validation, and shows the result when there is one.
const bar = document.getElementById("progress");
const stage = document.getElementById("stage");
const STAGES = { queued: "Esperando su turno…", validating: "Validando…" };
const LONGEST_PAUSE_MS = 3000;

function say(text) {
  if (stage.textContent !== text) stage.textContent = text;
}

// True once the page itself has something else to show: the result, or the way to sign in again.
async function hasNews() {
  try {
    const response = await fetch(bar.dataset.source, { redirect: "manual" });
    if (response.type === "opaqueredirect") return true;
    const state = await response.json();
    if (state.finished) return true;
    bar.value = state.progress;
    say(STAGES[state.status]);
  } catch {
    say("Sin conexión con el portal. Su envío está guardado; seguimos consultando…");
  }
  return false;
}

for (let pause = 400; !(await hasNews()); pause = Math.min(pause * 1.2, LONGEST_PAUSE_MS)) {
  await new Promise((resume) => setTimeout(resume, pause));
}
location.reload();
