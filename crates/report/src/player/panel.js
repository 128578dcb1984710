// Draws one side. All panels share one view, so that they zoom and pan together.
/* exported Panel */

/**
 * @typedef {{centre: number[], size: number[], walls: number[][], period: number[],
 *   opening: number, reels: PackedReel[], grid: Grid | null}} Film
 * @typedef {{x: number, y: number, zoom: number, time: number, trail: number, background: string,
 *   chosen?: string}} View
 */

const BODY_RADIUS = 0.2;
/** A crowd's trails get coarser, and then vanish, so that it still plays smoothly. */
const MOST_TRAIL_SEGMENTS = 4000;

class Panel {
  /**
   * @param {Element} figure
   * @param {number} side
   * @param {Film} film
   * @param {View} view
   */
  constructor(figure, side, film, view) {
    this.reel = new Reel(film.reels[side]);
    this.backdrop = film.grid && new Backdrop(film.grid, this.reel, side);
    this.shades = figure.querySelector(".shades");
    this.film = film;
    this.view = view;
    this.canvas = /** @type {HTMLCanvasElement} */ (figure.querySelector("canvas"));
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", { alpha: false }));
    this.count = /** @type {Element} */ (figure.querySelector(".present"));
    this.state = /** @type {Element} */ (figure.querySelector(".state"));
    this.floor = new Path2D();
    for (const ring of film.walls) {
      this.floor.moveTo(ring[0], ring[1]);
      for (let i = 2; i < ring.length; i += 2) this.floor.lineTo(ring[i], ring[i + 1]);
      this.floor.closePath();
    }
  }

  /**
   * Pixels of the page for a metre.
   * @type {() => number}
   */
  scale = () => (this.view.zoom * this.canvas.clientWidth) / this.film.size[0];

  /** @type {(event: MouseEvent) => Point} */
  under = (event) => {
    const box = this.canvas.getBoundingClientRect();
    return {
      x: this.view.x + (event.clientX - box.left - box.width / 2) / this.scale(),
      y: this.view.y - (event.clientY - box.top - box.height / 2) / this.scale(),
    };
  };

  /**
   * The id of whoever is within a fingertip of a point.
   * @type {(point: Point) => string | undefined}
   */
  pick = (point) => {
    let [best, least] = [-1, BODY_RADIUS + 16 / this.scale()];
    for (const run of this.reel.present(this.view.time)) {
      const apart = distance(point, this.reel.at(run, this.view.time));
      if (apart < least) [best, least] = [run, apart];
    }
    return this.reel.packed.ids[best];
  };

  /** @type {() => void} */
  draw = () => {
    const style = getComputedStyle(this.canvas);
    const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
    const [pixel, present] = [1 / this.scale(), this.reel.present(this.view.time)];
    const radius = Math.max(BODY_RADIUS, 1.5 * pixel);
    this.drawFloor(colour, pixel);
    this.drawPeople(present, colour, pixel, radius);
    const chosen = present.find((run) => this.reel.packed.ids[run] === this.view.chosen);
    if (chosen !== undefined) {
      this.drawChosen(chosen, colour("ink"), pixel, radius);
      this.backdrop?.drawRoute(this.pen, colour, pixel, this.view);
    }
    this.drawScale(colour("ink"), pixel);
    this.describe(present.length, chosen);
  };

  /** @type {(colour: (name: string) => string, pixel: number) => void} */
  drawFloor = (colour, pixel) => {
    const { canvas, pen, view } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((own) => Math.round(own * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    pen.resetTransform();
    pen.fillStyle = colour(this.film.walls.length ? "solid" : "ground");
    pen.fillRect(0, 0, width, height);
    const scale = devicePixelRatio / pixel;
    pen.setTransform(scale, 0, 0, -scale, width / 2 - scale * view.x, height / 2 + scale * view.y);
    Object.assign(pen, { fillStyle: colour("ground"), strokeStyle: colour("faint"), lineWidth: pixel, lineJoin: "round" });
    pen.fill(this.floor, "evenodd");
    this.backdrop?.draw(pen, colour, view);
    pen.stroke(this.floor);
    this.backdrop?.drawLabels(pen, colour, pixel);
  };

  /** @type {(present: number[], colour: (name: string) => string, pixel: number, radius: number) => void} */
  drawPeople = (present, colour, pixel, radius) => {
    const { pen, reel, view } = this;
    const reach = (0.5 * this.film.size[0]) / view.zoom + 2 * view.trail + radius;
    const shown = present
      .map((run) => ({ run, here: reel.at(run, view.time) }))
      .filter(({ here }) => Math.max(Math.abs(here.x - view.x), Math.abs(here.y - view.y)) < reach);
    const segments = Math.floor(Math.min(view.trail / reel.packed.step, MOST_TRAIL_SEGMENTS / shown.length));
    for (let heading = 0; heading < 8; heading++) {
      const group = shown.filter(({ run }) => reel.heading(run) === heading);
      const own = colour(`h${heading}`);
      // Hairlines are far quicker to draw than wider ones.
      Object.assign(pen, { fillStyle: own, strokeStyle: own, globalAlpha: 0.6, lineWidth: (0.99 * pixel) / devicePixelRatio });
      if (segments > 0) group.forEach(({ run }) => this.trace(run, view.time - view.trail, view.time, segments));
      pen.globalAlpha = 1;
      for (const { here } of group) {
        if (radius < 2.5 * pixel && shown.length > 500) {
          pen.fillRect(here.x - radius, here.y - radius, 2 * radius, 2 * radius);
        } else {
          this.circle(here, radius);
          pen.fill();
        }
      }
    }
  };

  /** @type {(run: number, colour: string, pixel: number, radius: number) => void} */
  drawChosen = (run, colour, pixel, radius) => {
    const { pen, reel } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 * pixel });
    this.trace(run, reel.start(run), reel.end(run), 400);
    this.circle(reel.at(run, this.view.time), radius + 3 * pixel);
    pen.stroke();
  };

  /** @type {(colour: string, pixel: number) => void} */
  drawScale = (colour, pixel) => {
    const power = 10 ** Math.floor(Math.log10(90 * pixel));
    const metres = power * ([5, 2].find((factor) => factor * power <= 90 * pixel) ?? 1);
    const bottom = this.canvas.clientHeight - 8;
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(this.pen, { fillStyle: colour, font: "12px system-ui, sans-serif" });
    this.pen.fillRect(8, bottom, metres / pixel, 2);
    this.pen.fillText(`${Number(metres.toPrecision(1))} m`, 8, bottom - 4);
  };

  /** @type {(run: number, from: number, to: number, segments: number) => void} */
  trace = (run, from, to, segments) => {
    const first = Math.max(from, this.reel.start(run));
    this.pen.beginPath();
    for (let i = 0; i <= segments; i++) {
      const { x, y } = this.reel.at(run, first + ((to - first) * i) / segments);
      this.pen.lineTo(x, y);
    }
    this.pen.stroke();
  };

  /** @type {(centre: Point, radius: number) => void} */
  circle = (centre, radius) => {
    this.pen.beginPath();
    this.pen.arc(centre.x, centre.y, radius, 0, 2 * Math.PI);
  };

  /** @type {(present: number, run: number | undefined) => void} */
  describe = (present, run) => {
    const { chosen, time } = this.view;
    const state = run === undefined ? [["State", "not here now"]] : this.reel.state(run, time, this.film.centre);
    const more = run === undefined ? [] : (this.backdrop?.properties(this.view) ?? []);
    const rows = chosen === undefined ? [] : [["Person", chosen], ...state, ...more];
    /** @type {(text: string, column: number) => Element} */
    const cell = (text, column) => Object.assign(document.createElement(column ? "dd" : "dt"), { textContent: text });
    this.state.replaceChildren(...rows.flatMap((row) => row.map(cell)));
    this.count.textContent = `${present} here now`;
    this.shades?.replaceChildren(...(this.backdrop?.shades(this.view.background) ?? []).map(this.swatch));
  };

  /** @type {(shade: Shade) => Element} */
  swatch = (shade) => {
    const [key, square] = ["key", shade.colour].map((className) => Object.assign(document.createElement("span"), { className }));
    square.style.opacity = String(shade.opacity);
    square.append("■\u00a0");
    key.append(square, shade.label);
    return key;
  };
}
