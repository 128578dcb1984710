// Draws what only the grid model has: backgrounds, and a visitor's route and target.
/* exported Backdrop */

/**
 * @typedef {{colour: string, opacity: number, label: string}} Shade
 * @typedef {{shades: Shade[], cells: string}} Layer
 * @typedef {[time: number, target: number, targetsLeft: number, cells: number[]]} Leg
 * @typedef {{id: string, pace: number, agility: number, legs: Leg[]}} Visitor
 * @typedef {{corner: number[], cell: number, size: number[], rules: Layer, zones: Layer, visits: Layer[],
 *   comfort_reach: number, comfort: number[][], labels: [string, number[]][], targets: string[],
 *   visitors: Visitor[]}} Grid
 * @typedef {(name: string) => string} Palette
 */

/** @type {Shade[]} */
const COMFORT_SHADES = [0.25, 0.5, 1, 2].map((strength) => ({ colour: "s7", opacity: strength / 2, label: `${strength}` }));

class Backdrop {
  /**
   * @param {Grid} grid
   * @param {Reel} reel
   * @param {number} setIndex
   */
  constructor(grid, reel, setIndex) {
    this.grid = grid;
    this.reel = reel;
    /** @type {Record<string, Layer | undefined>} */
    this.layers = { rules: grid.rules, zones: grid.zones, visits: grid.visits[setIndex] };
    this.visitors = new Map(grid.visitors.map((visitor) => [visitor.id, visitor]));
    this.canvas = Object.assign(document.createElement("canvas"), { width: grid.size[0], height: grid.size[1] });
    this.context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.pixels = this.context.createImageData(grid.size[0], grid.size[1]);
    /** Says which background is on the canvas, and in which theme, so that it is not painted again. */
    this.painted = "";
  }

  /** @type {(name: string) => Shade[]} */
  shades = (name) => (name === "comfort" ? COMFORT_SHADES : (this.layers[name]?.shades ?? []));

  /** @type {(context: CanvasRenderingContext2D, colour: Palette, view: View) => void} */
  draw = (context, colour, { background, time }) => {
    if (!this.shades(background).length) return;
    const [layer, wanted] = [this.layers[background], `${background} ${colour("s7")}`];
    if (!layer || this.painted !== wanted) {
      this.pixels.data.fill(0);
      if (layer) this.paintLayer(layer, colour);
      else this.paintComfort(time, colour);
      this.context.putImageData(this.pixels, 0, 0);
      this.painted = wanted;
    }
    const { corner, cell, size } = this.grid;
    context.imageSmoothingEnabled = false;
    context.drawImage(this.canvas, corner[0], corner[1], cell * size[0], cell * size[1]);
  };

  /** @type {(context: CanvasRenderingContext2D, colour: Palette, pixel: number) => void} */
  drawLabels = (context, colour, pixel) => {
    const { corner, cell, labels } = this.grid;
    for (const [name, [x, y]] of labels) {
      context.save();
      context.transform(pixel, 0, 0, -pixel, corner[0] + cell * (x + 0.5), corner[1] + cell * (y + 0.5));
      Object.assign(context, { fillStyle: colour("faint"), font: "11px system-ui, sans-serif", textAlign: "center" });
      context.fillText(name, 0, 4);
      context.restore();
    }
  };

  /**
   * The red, green and blue of a colour such as `#ff8800`.
   * @type {(colour: string) => number[]}
   */
  channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.trim().slice(at, at + 2), 16));

  /** @type {(layer: Layer, colour: Palette) => void} */
  paintLayer = (layer, colour) => {
    const shades = layer.shades.map((shade) => [...this.channels(colour(shade.colour)), 255 * shade.opacity]);
    // The cells are run-length encoded, as pairs of a shade and a count. Shade 0 is left clear.
    const pairs = new Uint8Array(decode(layer.cells));
    let cell = 0;
    for (let pair = 0; pair < pairs.length; pair += 2) {
      const [shade, count] = [pairs[pair], pairs[pair + 1]];
      for (let i = 0; shade && i < count; i++) this.pixels.data.set(shades[shade - 1], 4 * (cell + i));
      cell += count;
    }
  };

  /**
   * Adds up the comfort zones of everyone who is there at a time.
   * @type {(time: number, colour: Palette) => void}
   */
  paintComfort = (time, colour) => {
    const { corner, cell, size, comfort, comfort_reach: reach } = this.grid;
    const [data, channels, width] = [this.pixels.data, this.channels(colour("s7")), 2 * reach + 1];
    for (const segment of this.reel.present(time)) {
      const here = this.reel.at(segment, time);
      // Someone who stands still faces in the direction in which they last moved.
      const earlier = [1, 4, 16, 64, 256].map((ago) => this.reel.at(segment, time - ago));
      const before = earlier.find((position) => distance(position, here) > cell / 2) ?? here;
      const zone = comfort[(Math.round(Math.atan2(here.y - before.y, here.x - before.x) / (Math.PI / 4)) + 8) % 8];
      const [left, bottom] = [here.x - corner[0], here.y - corner[1]].map((metres) => Math.floor(metres / cell) - reach);
      if (left < 0 || bottom < 0 || left + width > size[0] || bottom + width > size[1]) continue;
      zone.forEach((strength, i) => {
        const at = 4 * ((bottom + Math.floor(i / width)) * size[0] + left + (i % width));
        [data[at], data[at + 1], data[at + 2]] = channels;
        data[at + 3] += (255 * strength) / 2;
      });
    }
  };

  /**
   * The leg of their journey that the chosen visitor is on.
   * @type {(view: View) => Leg | undefined}
   */
  leg = ({ chosen, time }) => {
    const legs = this.visitors.get(chosen ?? "")?.legs ?? [];
    return legs.filter(([start]) => start <= time).pop() ?? legs[0];
  };

  /** @type {(context: CanvasRenderingContext2D, colour: Palette, pixel: number, view: View) => void} */
  drawRoute = (context, colour, pixel, view) => {
    const [leg, { corner, cell }] = [this.leg(view), this.grid];
    if (!leg) return;
    const [, , , cells] = leg;
    // The first cell is the target, which gets a cross. The others are the waypoints of the route.
    const [x, y, ...route] = cells.map((coordinate, i) => corner[i % 2] + (coordinate + 0.5) * cell);
    Object.assign(context, { strokeStyle: colour("s2"), fillStyle: colour("s2"), lineWidth: 2.5 * pixel });
    context.beginPath();
    for (let i = 0; i < route.length; i += 2) {
      context.lineTo(route[i], route[i + 1]);
      context.fillRect(route[i] - 2.5 * pixel, route[i + 1] - 2.5 * pixel, 5 * pixel, 5 * pixel);
    }
    for (const slope of [-7 * pixel, 7 * pixel]) {
      context.moveTo(x - 7 * pixel, y - slope);
      context.lineTo(x + 7 * pixel, y + slope);
    }
    context.stroke();
  };

  /**
   * What else is shown of a chosen visitor, as pairs of a name and a value.
   * @type {(view: View) => string[][]}
   */
  properties = (view) => {
    const [visitor, leg] = [this.visitors.get(view.chosen ?? ""), this.leg(view)];
    if (!visitor || !leg) return [];
    const [, target, targetsLeft] = leg;
    return [
      ["Target", this.grid.targets[target]],
      ["Targets to come", `${targetsLeft}`],
      ["Pace", `${visitor.pace.toFixed(2)} m/s`],
      ["Agility", visitor.agility.toFixed(2)],
    ];
  };
}
