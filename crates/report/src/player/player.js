// Runs the clock, and ties the controls to the view.

const MOST_ZOOM = 500;
/** A pointer that moves fewer pixels than this has clicked, and not dragged. */
const CLICK_SLACK = 5;

const byId = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {Film} */
const film = JSON.parse(byId("film").textContent ?? "");
const [firstTime, lastTime] = film.period;
/** @type {View} */
const view = { x: 0, y: 0, zoom: 1, time: film.opening, trail: Number(byId("trails").value), background: byId("background")?.value };
const panels = [...byId("panels").children].map((figure, i) => new Panel(figure, i, film, view));

let isPlaying = false;
let isFrameRequested = false;
/** @type {number | undefined} */
let lastFrame;

/** @type {() => void} */
const redraw = () => {
  if (!isFrameRequested) requestAnimationFrame(frame);
  isFrameRequested = true;
};

/** @type {(playing: boolean) => void} */
const setPlaying = (playing) => {
  if (playing && view.time >= lastTime) view.time = firstTime;
  [isPlaying, lastFrame] = [playing, undefined];
  byId("play").textContent = playing ? "Pause" : "Play";
  redraw();
};

/** @type {(now: number) => void} */
const frame = (now) => {
  isFrameRequested = false;
  if (isPlaying) {
    // A hidden tab gets no frames, and the clock must not jump when it is shown again.
    const seconds = Math.min((now - (lastFrame ?? now)) / 1000, 0.5);
    view.time = Math.min(view.time + seconds * Number(byId("speed").value), lastTime);
    lastFrame = now;
    if (view.time < lastTime) redraw();
    else setPlaying(false);
  }
  panels.forEach((panel) => panel.draw());
  byId("scrub").value = String(view.time);
  byId("clock").textContent = `${view.time.toFixed(1)} s`;
  byId("panels").classList.toggle("zoomed", view.zoom > 1);
};

/**
 * Zooms by a factor, and keeps the point `about` where it is on the screen.
 * @type {(factor: number, about: Point) => void}
 */
const zoom = (factor, about) => {
  const next = clamp(view.zoom * factor, 0.25, MOST_ZOOM);
  const kept = view.zoom / next;
  Object.assign(view, { x: about.x + (view.x - about.x) * kept, y: about.y + (view.y - about.y) * kept, zoom: next });
  redraw();
};

/**
 * Lets the pointer and the keyboard pan, zoom, choose a person and step through time in a panel.
 * @type {(panel: Panel) => void}
 */
const listen = (panel) => {
  /** @type {Map<number, Point>} */
  const fingers = new Map();
  let moved = 0;
  panel.canvas.addEventListener("pointerdown", (event) => {
    moved = fingers.size ? Infinity : 0;
    fingers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    panel.canvas.setPointerCapture(event.pointerId);
  });
  panel.canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [fingers.get(event.pointerId), { x: event.clientX, y: event.clientY }];
    if (!before) return;
    const other = [...fingers.values()].find((finger) => finger !== before);
    fingers.set(event.pointerId, now);
    moved += distance(before, now);
    view.x -= (now.x - before.x) / panel.scale() / fingers.size;
    view.y += (now.y - before.y) / panel.scale() / fingers.size;
    if (other) zoom(distance(now, other) / Math.max(distance(before, other), 1), panel.pointUnder(event));
    redraw();
  });
  panel.canvas.addEventListener("pointerup", (event) => {
    if (fingers.delete(event.pointerId) && moved < CLICK_SLACK) view.chosen = panel.pick(panel.pointUnder(event));
    redraw();
  });
  panel.canvas.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  panel.canvas.addEventListener("wheel", (event) => {
    // A plain wheel scrolls the page. A trackpad's pinch comes with Ctrl.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), panel.pointUnder(event));
  }, { passive: false });
  panel.canvas.addEventListener("keydown", (event) => {
    const skip = { ArrowLeft: -1, ArrowRight: 1, " ": 0 }[event.key];
    if (skip === undefined) return;
    event.preventDefault();
    view.time = clamp(view.time + skip * panel.reel.packed.step, firstTime, lastTime);
    setPlaying(skip === 0 && !isPlaying);
  });
  new ResizeObserver(redraw).observe(panel.canvas);
};

/** @type {(id: string, eventType: string, handle: (control: HTMLInputElement) => unknown) => void} */
const on = (id, eventType, handle) =>
  byId(id).addEventListener(eventType, () => {
    handle(byId(id));
    redraw();
  });

Object.assign(byId("scrub"), { min: firstTime, max: lastTime });
on("play", "click", () => setPlaying(!isPlaying));
on("scrub", "input", (control) => (view.time = Number(control.value)));
on("trails", "change", (control) => (view.trail = Number(control.value)));
if (film.grid) on("background", "change", (control) => (view.background = control.value));
on("zoom-in", "click", () => zoom(1.5, view));
on("zoom-out", "click", () => zoom(1 / 1.5, view));
on("fit", "click", () => Object.assign(view, { x: 0, y: 0, zoom: 1 }));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
panels.forEach(listen);
redraw();
