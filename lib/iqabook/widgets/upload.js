const PIECE = 4 << 20;

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-widgets jupyter-button widget-upload",
    textContent: "Upload",
    onclick: () => input.click(),
  });
  input.onchange = async () => {
    const [file] = input.files;
    for (let start = 0; file && (start < file.size || start === 0); start += PIECE) {
      const piece = await file.slice(start, start + PIECE).arrayBuffer();
      model.send({ name: file.name, size: file.size, start }, undefined, [piece]);
    }
    input.value = ""; // or the same file could not be chosen again
  };
  el.append(button, input);
}

export default { render };
