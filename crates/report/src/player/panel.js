// Draws one set of tracks. All panels share one view, so that they zoom and pan together.
/* exported Panel */

/**
 * @typedef {{centre: number[], size: number[], walls: number[][], period: number[],
 *   opening: number, reels: PackedReel[], grid: Grid | null}} Film
 * @typedef {{x: number, y: number, zoom: number, time: number, trail: number, background: string,
 *   chosen?: string}} View
 */

const BODY_RADIUS = 0.2;
/** In a large crowd, trails get coarser and then vanish, so that it still plays smoothly. */
const MOST_TRAIL_STEPS = 4000;

class Panel {
  /**
   * @param {Element} figure
   * @param {number} setIndex
   * @param {Film} film
   * @param {View} view
   */
  constructor(figure, setIndex, film, view) {
    this.reel = new Reel(film.reels[setIndex]);
    this.backdrop = film.grid && new Backdrop(film.grid, this.reel, setIndex);
    this.shades = figure.querySelector(".shades");
    this.film = film;
    this.view = view;
    this.canvas = /** @type {HTMLCanvasElement} */ (figure.querySelector("canvas"));
    this.context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", { alpha: false }));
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
   * How many pixels of the page show one metre.
   * @type {() => number}
   */
  scale = () => (this.view.zoom * this.canvas.clientWidth) / this.film.size[0];

  /**
   * The point of the floor under the pointer.
   * @type {(event: MouseEvent) => Point}
   */
  pointUnder = (event) => {
    const box = this.canvas.getBoundingClientRect();
    return {
      x: this.view.x + (event.clientX - box.left - box.width / 2) / this.scale(),
      y: this.view.y - (event.clientY - box.top - box.height / 2) / this.scale(),
    };
  };

  /**
   * The id of the nearest person, if anyone is within a fingertip's width of the point.
   * @type {(point: Point) => string | undefined}
   */
  pick = (point) => {
    let [nearest, leastDistance] = [-1, BODY_RADIUS + 16 / this.scale()];
    for (const segment of this.reel.present(this.view.time)) {
      const gap = distance(point, this.reel.at(segment, this.view.time));
      if (gap < leastDistance) [nearest, leastDistance] = [segment, gap];
    }
    return this.reel.packed.ids[nearest];
  };

  /** @type {() => void} */
  draw = () => {
    const style = getComputedStyle(this.canvas);
    const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
    // `pixel` is the size of one pixel in metres, here and in all that draws.
    const [pixel, present] = [1 / this.scale(), this.reel.present(this.view.time)];
    const radius = Math.max(BODY_RADIUS, 1.5 * pixel);
    this.drawFloor(colour, pixel);
    this.drawPeople(present, colour, pixel, radius);
    const chosen = present.find((segment) => this.reel.packed.ids[segment] === this.view.chosen);
    if (chosen !== undefined) {
      this.drawChosen(chosen, colour("ink"), pixel, radius);
      this.backdrop?.drawRoute(this.context, colour, pixel, this.view);
    }
    this.drawScale(colour("ink"), pixel);
    this.describe(present.length, chosen);
  };

  /** @type {(colour: (name: string) => string, pixel: number) => void} */
  drawFloor = (colour, pixel) => {
    const { canvas, context, view } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.resetTransform();
    context.fillStyle = colour(this.film.walls.length ? "solid" : "ground");
    context.fillRect(0, 0, width, height);
    const scale = devicePixelRatio / pixel;
    context.setTransform(scale, 0, 0, -scale, width / 2 - scale * view.x, height / 2 + scale * view.y);
    Object.assign(context, { fillStyle: colour("ground"), strokeStyle: colour("faint"), lineWidth: pixel, lineJoin: "round" });
    context.fill(this.floor, "evenodd");
    this.backdrop?.draw(context, colour, view);
    context.stroke(this.floor);
    this.backdrop?.drawLabels(context, colour, pixel);
  };

  /** @type {(present: number[], colour: (name: string) => string, pixel: number, radius: number) => void} */
  drawPeople = (present, colour, pixel, radius) => {
    const { context, reel, view } = this;
    const reach = (0.5 * this.film.size[0]) / view.zoom + 2 * view.trail + radius;
    const shown = present
      .map((segment) => ({ segment, here: reel.at(segment, view.time) }))
      .filter(({ here }) => Math.max(Math.abs(here.x - view.x), Math.abs(here.y - view.y)) < reach);
    const trailSteps = Math.floor(Math.min(view.trail / reel.packed.step, MOST_TRAIL_STEPS / shown.length));
    for (let heading = 0; heading < 8; heading++) {
      const group = shown.filter(({ segment }) => reel.heading(segment) === heading);
      const groupColour = colour(`h${heading}`);
      // Hairlines are far quicker to draw than wider ones.
      Object.assign(context, { fillStyle: groupColour, strokeStyle: groupColour, globalAlpha: 0.6, lineWidth: (0.99 * pixel) / devicePixelRatio });
      if (trailSteps > 0) group.forEach(({ segment }) => this.drawTrail(segment, view.time - view.trail, view.time, trailSteps));
      context.globalAlpha = 1;
      for (const { here } of group) {
        if (radius < 2.5 * pixel && shown.length > 500) {
          context.fillRect(here.x - radius, here.y - radius, 2 * radius, 2 * radius);
        } else {
          this.circle(here, radius);
          context.fill();
        }
      }
    }
  };

  /** @type {(segment: number, colour: string, pixel: number, radius: number) => void} */
  drawChosen = (segment, colour, pixel, radius) => {
    const { context, reel } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: 1.5 * pixel });
    this.drawTrail(segment, reel.start(segment), reel.end(segment), 400);
    this.circle(reel.at(segment, this.view.time), radius + 3 * pixel);
    context.stroke();
  };

  /** @type {(colour: string, pixel: number) => void} */
  drawScale = (colour, pixel) => {
    const power = 10 ** Math.floor(Math.log10(90 * pixel));
    const metres = power * ([5, 2].find((factor) => factor * power <= 90 * pixel) ?? 1);
    const bottom = this.canvas.clientHeight - 8;
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(this.context, { fillStyle: colour, font: "12px system-ui, sans-serif" });
    this.context.fillRect(8, bottom, metres / pixel, 2);
    this.context.fillText(`${Number(metres.toPrecision(1))} m`, 8, bottom - 4);
  };

  /**
   * Draws a person's way between two times, as a number of straight steps.
   * @type {(segment: number, from: number, to: number, steps: number) => void}
   */
  drawTrail = (segment, from, to, steps) => {
    const first = Math.max(from, this.reel.start(segment));
    this.context.beginPath();
    for (let i = 0; i <= steps; i++) {
      const { x, y } = this.reel.at(segment, first + ((to - first) * i) / steps);
      this.context.lineTo(x, y);
    }
    this.context.stroke();
  };

  /** @type {(centre: Point, radius: number) => void} */
  circle = (centre, radius) => {
    this.context.beginPath();
    this.context.arc(centre.x, centre.y, radius, 0, 2 * Math.PI);
  };

  /**
   * Writes the text around the canvas: how many are there, the chosen person's state, and the background's key.
   * @type {(present: number, segment: number | undefined) => void}
   */
  describe = (present, segment) => {
    const { chosen, time } = this.view;
    const state = segment === undefined ? [["State", "not here now"]] : this.reel.state(segment, time, this.film.centre);
    const more = segment === undefined ? [] : (this.backdrop?.properties(this.view) ?? []);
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
