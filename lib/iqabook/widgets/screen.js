// In CSS pixels: the question, the captions, the surround and the buttons.
const OTHER_HEIGHT = 170;
const GAP = 16;

function render({ model, el }) {
  function fit() {
    const images = [...el.querySelectorAll("img")];
    if (!images.length || !el.clientWidth || !images.every((own) => own.naturalWidth)) return;
    const view = el.closest(".jp-WindowedPanel-outer") ?? document.documentElement;
    const widths = images.map((own) => own.naturalWidth / devicePixelRatio);
    const height = Math.max(...images.map((own) => own.naturalHeight / devicePixelRatio));
    const scale = Math.min(
      1,
      (el.clientWidth - GAP * (images.length + 1)) / widths.reduce((a, b) => a + b),
      Math.max(100, view.clientHeight - OTHER_HEIGHT) / height,
    );
    images.forEach((own, index) => {
      own.style.width = `${scale * widths[index]}px`;
      own.style.imageRendering = scale < 1 ? "auto" : "pixelated";
    });
    model.send({ scale });
  }

  async function show() {
    el.innerHTML = model.get("value");
    const images = [...el.querySelectorAll("img")];
    images.forEach((own) => (own.style.width = "0"));
    await Promise.allSettled(images.map((own) => own.decode()));
    fit();
    if (images.length) el.closest(".widget-vbox")?.scrollIntoView({ block: "center" });
  }

  model.on("change:value", show);
  const observer = new ResizeObserver(fit);
  observer.observe(el);
  addEventListener("resize", fit);
  show();
  return () => {
    observer.disconnect();
    removeEventListener("resize", fit);
  };
}

export default { render };
