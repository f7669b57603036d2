// Sends the form with a progress bar. Whatever goes wrong, the page stays as it was and says why.
import { files, sizeOf, totalBytes } from "./chosen-files.js";

const byId = (id) => document.getElementById(id);
const form = byId("upload");
const CUT =
  "Se cortó la conexión con el portal. Revísela y pulse el botón otra vez: si el envío ya había llegado, no se duplicará.";

class Refusal extends Error {}

class SessionEnded extends Refusal {
  message = "Su sesión venció y no se envió nada. Ingrese en otra pestaña, vuelva a esta y pulse el botón otra vez.";
}

async function checkFiles() {
  const { mostFiles, mostBytes } = form.dataset;
  if (!files.size) throw new Refusal("No eligió ningún archivo. Elija al menos una tabla.");
  if (files.size > Number(mostFiles)) {
    throw new Refusal(`Eligió ${files.size} archivos y el límite es de ${mostFiles}. Quite algunos y envíelos después.`);
  }
  if (totalBytes() > Number(mostBytes)) {
    throw new Refusal(`Los archivos suman ${sizeOf(totalBytes())} y el límite es de ${sizeOf(mostBytes)}. Divida el envío.`);
  }
  for (const file of files.values()) {
    await file.slice(0, 1).arrayBuffer().catch(() => {
      throw new Refusal(
        `No se puede leer «${file.name}». Si lo modificó o sigue abierto en Excel, ciérrelo y elíjalo de nuevo. Si es una carpeta, elija los archivos que contiene.`,
      );
    });
  }
}

// Gives the page that the portal answers with, and throws its reason if it is a refusal.
async function ask(method, body, onProgress) {
  const request = new XMLHttpRequest();
  request.open(method, form.action);
  request.responseType = "document";
  request.upload.onprogress = onProgress;
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(body);
  });
  if (request.status === 0) throw new Refusal(CUT);
  if (new URL(request.responseURL).pathname === "/login") throw new SessionEnded();
  if (request.status !== 200) throw new Refusal(reasonIn(request));
  return request;
}

// A proxy in front of the portal answers with a page of its own.
function reasonIn({ response, status }) {
  const said = response?.querySelectorAll("main [role=alert]:not([hidden]), main .error, main > .lead") ?? [];
  if (said.length) return [...said].map((element) => element.textContent.trim()).join("\n");
  if (status === 413) return "El servidor no admite un envío tan grande. Comprima los archivos en un .zip, o divídalos.";
  return `El portal no respondió (código ${status}). Espere un momento y pulse el botón otra vez: el envío no se duplicará.`;
}

function showProgress({ loaded, total }) {
  byId("sent").value = (100 * loaded) / total;
  byId("sent-text").textContent = loaded < total ? `${sizeOf(loaded)} de ${sizeOf(total)}` : "Guardando el envío…";
}

async function send(body) {
  await checkFiles();
  // Before a long upload, make sure of the session. After signing in again, its token is another.
  const { response: blank } = await ask("GET");
  body.set("csrf_token", blank.getElementById("upload").elements.csrf_token.value);
  body.delete("files");
  for (const file of files.values()) body.append("files", file);
  return (await ask("POST", body, showProgress)).responseURL;
}

function askBeforeLeaving(event) {
  event.preventDefault();
}

function setBusy(busy) {
  for (const control of form.elements) control.disabled = busy;
  byId("sending").hidden = !busy;
  byId("sent").value = 0;
  byId("sent-text").textContent = "";
  if (busy) addEventListener("beforeunload", askBeforeLeaving);
  else removeEventListener("beforeunload", askBeforeLeaving);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const body = new FormData(form);
  if (event.submitter?.name) body.set(event.submitter.name, event.submitter.value);
  byId("refusal").hidden = true;
  setBusy(true);
  try {
    const result = await send(body);
    removeEventListener("beforeunload", askBeforeLeaving);
    location.assign(result);
  } catch (failure) {
    setBusy(false);
    byId("reason").textContent = failure instanceof Refusal ? failure.message : CUT;
    byId("sign-in").hidden = !(failure instanceof SessionEnded);
    byId("refusal").hidden = false;
    byId("refusal").focus();
  }
});

// The back button may bring this page as it was left: busy, and with a key that is spent.
addEventListener("pageshow", (event) => event.persisted && location.reload());
