// The files to send. Choices and drops add up, and each file can be taken out again.
export const files = new Map();

const input = document.getElementById("files");
const zone = document.getElementById("drop");
const list = document.getElementById("chosen");
const choice = document.getElementById("choice");

export function sizeOf(bytes) {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} kB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

export function totalBytes() {
  return [...files.values()].reduce((sum, file) => sum + file.size, 0);
}

function add(given) {
  const replaced = [];
  for (const file of given) {
    if (files.has(file.name)) replaced.push(` «${file.name}» reemplazó al del mismo nombre.`);
    files.set(file.name, file);
  }
  show(replaced.join(""));
}

function show(remark = "") {
  list.replaceChildren(...[...files.values()].map(row));
  const count = files.size === 1 ? "1 archivo" : `${files.size} archivos`;
  choice.textContent = files.size ? `${count}, ${sizeOf(totalBytes())}.${remark}` : "";
}

function row(file) {
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const remove = element("button", { type: "button", className: "link", textContent: "Quitar" });
  remove.setAttribute("aria-label", `Quitar ${file.name}`);
  remove.addEventListener("click", () => {
    files.delete(file.name);
    show();
    input.focus();
  });
  const item = element("li");
  item.append(element("span", { textContent: file.name }), element("small", { textContent: sizeOf(file.size) }), remove);
  return item;
}

// The input is emptied each time, so that choosing a file again after saving it counts as a change.
function takeFromInput() {
  add([...input.files]);
  input.value = "";
}

input.addEventListener("change", takeFromInput);

// On the whole page: a drop that misses the box would make the browser leave for the file.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", type === "dragover");
    if (type === "drop" && !input.disabled) add(event.dataTransfer.files);
  });
}

zone.classList.add("live");
input.classList.add("unseen");
document.getElementById("drop-hint").hidden = false;
takeFromInput();
