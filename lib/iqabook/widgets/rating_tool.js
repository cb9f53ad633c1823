// In CSS pixels: the question, the captions, the surround and the buttons.
const OTHER_HEIGHT = 210;
const GAP = 16;

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function button(text, onclick) {
  const element = make("button", { className: "jupyter-button", type: "button", onclick }, text);
  element.style.cssText = "width: auto; min-width: 4em; margin: 4px 4px 0 0";
  return element;
}

function render({ model, el }) {
  const view = crypto.getRandomValues(new Uint32Array(3)).join("-");
  const [status, stage, hint, controls, notice] = Array.from({ length: 5 }, () => make("div"));
  const root = make("div", { tabIndex: 0, className: "iqabook-rating" });
  root.append(status, stage, hint, controls, notice);
  root.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take the number keys
  root.style.outline = "none";
  stage.className = "iqabook-row";
  stage.style.cssText = `gap: ${GAP}px; padding: ${GAP}px; width: max-content; color: #000`;
  stage.style.background = "#808080";
  notice.style.cssText = "color: #a84a00; font-weight: bold; min-height: 1.5em";
  notice.role = "alert";
  el.append(root);

  let screen = null;
  let images = [];
  let [waiting, overview, shownAt] = [false, false, 0];

  function send(action, more = {}) {
    if (waiting) return;
    waiting = true;
    model.send({ view, action, ...more });
  }

  function answer(ratings) {
    const seconds = (performance.now() - shownAt) / 1000;
    if (seconds >= screen.look) send("answer", { ratings, seconds, scale: 1 });
  }

  function signIn() {
    [screen, images, stage.style.display] = [null, [], "none"];
    const name = make("input", { type: "text" });
    const start = () => send("start", { rater: name.value });
    name.addEventListener("keydown", (event) => event.key === "Enter" && start());
    controls.replaceChildren(make("label", {}, "Rater ", name), " ", button("Start", start));
    for (const part of [status, hint, notice]) part.replaceChildren();
    return name;
  }

  // A picture that is too large has a window on it, at one pixel to a pixel like any other.
  function fit() {
    if (!images.length || !el.clientWidth) return;
    const page = el.closest(".jp-WindowedPanel-outer") ?? document.documentElement;
    const width = (el.clientWidth - GAP * (images.length + 1)) / images.length;
    const height = Math.max(100, page.clientHeight - OTHER_HEIGHT);
    const sizes = images.map((own) => [own.naturalWidth, own.naturalHeight]);
    const whole = sizes.map((size) => size.map((side) => side / devicePixelRatio));
    const fitting = Math.min(1, ...whole.flatMap(([x, y]) => [width / x, height / y]));
    const scale = overview ? fitting : 1;
    images.forEach((own, index) => {
      const [x, y] = whole[index];
      const rendering = scale < 1 ? "auto" : "pixelated";
      own.style.cssText = `display: block; max-width: none; image-rendering: ${rendering}`;
      own.style.width = `${scale * x}px`;
      own.parentElement.style.cssText = `overflow: ${fitting < 1 ? "auto" : "visible"}`;
      own.parentElement.style.width = `${Math.min(width, x)}px`;
      own.parentElement.style.height = `${Math.min(height, y)}px`;
    });
    const part = "You see a part of each picture, at full size. Drag or scroll to see the rest. ";
    const all = `You see the whole at ${Math.round(100 * fitting)}%, which hides fine errors. `;
    const toggle = button(overview ? "Full size (Z)" : "Whole picture (Z)", zoom);
    hint.replaceChildren(...(fitting < 1 ? [overview ? all : part, toggle] : []));
  }

  function centre() {
    for (const { parentElement: own } of images) {
      own.scrollTo((own.scrollWidth - own.clientWidth) / 2, (own.scrollHeight - own.clientHeight) / 2);
    }
  }

  function zoom() {
    overview = !overview;
    fit();
    centre();
    root.focus({ preventScroll: true });
  }

  function framed(image) {
    const frame = make("div", {}, image);
    frame.onscroll = () => {
      for (const { parentElement: other } of images) {
        if (other !== frame) other.scrollTo(frame.scrollLeft, frame.scrollTop);
      }
    };
    image.onpointermove = (event) => {
      if (event.buttons) frame.scrollBy(-event.movementX, -event.movementY);
    };
    return make("div", {}, make("div", {}, image.alt), frame);
  }

  // They start below the scale, so that no rating is given by default.
  function sliders() {
    const next = button("Next", () => answer(inputs.map((own) => own.valueAsNumber)));
    const inputs = screen.sliders.map(() => make("input", { type: "range", max: screen.top }));
    const labels = inputs.map((input, index) => {
      const value = make("span");
      input.oninput = () => {
        value.textContent = `${input.valueAsNumber || "not set"} `;
        next.disabled = inputs.some((own) => !own.valueAsNumber);
      };
      input.value = 0;
      return make("label", {}, `${screen.sliders[index]} `, input, value);
    });
    inputs.forEach((own) => own.oninput());
    return [...labels, next];
  }

  function answers() {
    if (!images.length) return [button("Next rater", () => signIn().focus())];
    if (screen.sliders.length) return sliders();
    return Array.from({ length: screen.top }, (_, n) => button(`${n + 1}`, () => answer([n + 1])));
  }

  async function receive(message, buffers) {
    if (message.view !== view) return;
    if (!message.failed) {
      // The last trial stays until this one is ready, so that nothing moves under the pointer.
      const next = message.captions.map((alt, index) => {
        const src = URL.createObjectURL(new Blob([buffers[index]], { type: "image/png" }));
        return make("img", { alt, src, draggable: false });
      });
      await Promise.allSettled(next.map((own) => own.decode()));
      root.style.minHeight = `${root.offsetHeight}px`;
      stage.style.minHeight = next.length ? "" : `${stage.clientHeight - 2 * GAP}px`;
      images.forEach((own) => URL.revokeObjectURL(own.src));
      const isFirst = !screen;
      [screen, images, overview, stage.style.display] = [message, next, false, "flex"];
      stage.style.visibility = next.length ? "visible" : "hidden";
      const whose = make("b", {}, `Rater ${message.rater}. `);
      status.replaceChildren(whose, make("b", {}, message.place), ` ${message.question ?? ""}`);
      stage.replaceChildren(...images.map(framed));
      const back = button("Take back (Backspace)", () => send("back"));
      const leave = images.length ? [button("Change rater", () => signIn().focus())] : [];
      back.style.marginLeft = "3em";
      back.disabled = !message.back;
      controls.replaceChildren(...answers(), back, ...leave);
      hint.replaceChildren();
      fit();
      centre();
      if (isFirst) root.scrollIntoView({ block: "center" });
      root.focus({ preventScroll: true });
      shownAt = performance.now();
    }
    notice.textContent = message.notice;
    waiting = false;
  }

  // 0 stands for 10. With sliders, each digit sets the next one, and Enter answers.
  root.onkeydown = (event) => {
    if (!screen || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    const key = (screen.top === 2 && { ArrowLeft: "1", ArrowRight: "2" }[event.key]) || event.key;
    const rating = /^\d$/.test(key) && images.length ? Number(key) || 10 : 0;
    const inputs = [...controls.querySelectorAll("input")];
    if (rating && rating <= screen.top && inputs.length) {
      const input = inputs.find((own) => !own.valueAsNumber) ?? inputs[0];
      if (input === inputs[0]) inputs.forEach((own) => (own.value = 0));
      input.value = rating;
      inputs.forEach((own) => own.oninput());
    } else if (rating && rating <= screen.top) answer([rating]);
    else if (event.key === "Enter" && inputs.length && event.target.tagName !== "BUTTON") {
      controls.querySelector("button").click();
    } else if (event.key === "Backspace" && screen.back) send("back");
    else if (event.key.toLowerCase() === "z") zoom();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  model.on("msg:custom", receive);
  const observer = new ResizeObserver(fit);
  observer.observe(el);
  addEventListener("resize", fit);
  signIn();
  return () => {
    model.off("msg:custom", receive);
    observer.disconnect();
    removeEventListener("resize", fit);
  };
}

export default { render };
