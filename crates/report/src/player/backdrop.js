// The grid model's views: backgrounds, and a visitor's route and target.
/* exported Backdrop */

/**
 * @typedef {{colour: string, opacity: number, label: string}} Shade
 * @typedef {{shades: Shade[], cells: string}} Layer
 * @typedef {[time: number, target: number, left: number, cells: number[]]} Leg
 * @typedef {{id: string, pace: number, agility: number, legs: Leg[]}} Visitor
 * @typedef {{corner: number[], cell: number, size: number[], rules: Layer, zones: Layer, visits: Layer[],
 *   comfort_reach: number, comfort: number[][], labels: [string, number[]][], targets: string[],
 *   visitors: Visitor[]}} Grid
 * @typedef {(name: string) => string} Palette
 */

/** @type {Shade[]} */
const COMFORT_SHADES = [0.25, 0.5, 1, 2].map((own) => ({ colour: "s7", opacity: own / 2, label: `${own}` }));

class Backdrop {
  /**
   * @param {Grid} grid
   * @param {Reel} reel
   * @param {number} side
   */
  constructor(grid, reel, side) {
    this.grid = grid;
    this.reel = reel;
    /** @type {Record<string, Layer | undefined>} */
    this.layers = { rules: grid.rules, zones: grid.zones, visits: grid.visits[side] };
    this.visitors = new Map(grid.visitors.map((own) => [own.id, own]));
    this.canvas = Object.assign(document.createElement("canvas"), { width: grid.size[0], height: grid.size[1] });
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.pixels = this.pen.createImageData(grid.size[0], grid.size[1]);
    /** What the canvas holds. */
    this.painted = "";
  }

  /** @type {(name: string) => Shade[]} */
  shades = (name) => (name === "comfort" ? COMFORT_SHADES : (this.layers[name]?.shades ?? []));

  /** @type {(pen: CanvasRenderingContext2D, colour: Palette, view: View) => void} */
  draw = (pen, colour, { background, time }) => {
    if (!this.shades(background).length) return;
    const [layer, wanted] = [this.layers[background], `${background} ${colour("s7")}`];
    if (!layer || this.painted !== wanted) {
      this.pixels.data.fill(0);
      if (layer) this.paintLayer(layer, colour);
      else this.paintComfort(time, colour);
      this.pen.putImageData(this.pixels, 0, 0);
      this.painted = wanted;
    }
    const { corner, cell, size } = this.grid;
    pen.imageSmoothingEnabled = false;
    pen.drawImage(this.canvas, corner[0], corner[1], cell * size[0], cell * size[1]);
  };

  /** @type {(pen: CanvasRenderingContext2D, colour: Palette, pixel: number) => void} */
  drawLabels = (pen, colour, pixel) => {
    const { corner, cell, labels } = this.grid;
    for (const [name, [x, y]] of labels) {
      pen.save();
      pen.transform(pixel, 0, 0, -pixel, corner[0] + cell * (x + 0.5), corner[1] + cell * (y + 0.5));
      Object.assign(pen, { fillStyle: colour("faint"), font: "11px system-ui, sans-serif", textAlign: "center" });
      pen.fillText(name, 0, 4);
      pen.restore();
    }
  };

  /** @type {(colour: string) => number[]} */
  channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.trim().slice(at, at + 2), 16));

  /** @type {(layer: Layer, colour: Palette) => void} */
  paintLayer = (layer, colour) => {
    const shades = layer.shades.map((own) => [...this.channels(colour(own.colour)), 255 * own.opacity]);
    const runs = new Uint8Array(decode(layer.cells));
    for (let [run, cell] = [0, 0]; run < runs.length; cell += runs[run + 1], run += 2) {
      for (let i = 0; runs[run] && i < runs[run + 1]; i++) this.pixels.data.set(shades[runs[run] - 1], 4 * (cell + i));
    }
  };

  /** @type {(time: number, colour: Palette) => void} */
  paintComfort = (time, colour) => {
    const { corner, cell, size, comfort, comfort_reach: reach } = this.grid;
    const [data, channels, side] = [this.pixels.data, this.channels(colour("s7")), 2 * reach + 1];
    for (const run of this.reel.present(time)) {
      const here = this.reel.at(run, time);
      // Someone who stands still faces the way they came.
      const before = [1, 4, 16, 64, 256].map((ago) => this.reel.at(run, time - ago)).find((own) => distance(own, here) > cell / 2) ?? here;
      const zone = comfort[(Math.round(Math.atan2(here.y - before.y, here.x - before.x) / (Math.PI / 4)) + 8) % 8];
      const [left, bottom] = [here.x - corner[0], here.y - corner[1]].map((own) => Math.floor(own / cell) - reach);
      if (left < 0 || bottom < 0 || left + side > size[0] || bottom + side > size[1]) continue;
      zone.forEach((value, i) => {
        const at = 4 * ((bottom + Math.floor(i / side)) * size[0] + left + (i % side));
        [data[at], data[at + 1], data[at + 2]] = channels;
        data[at + 3] += (255 * value) / 2;
      });
    }
  };

  /** @type {(view: View) => Leg | undefined} */
  leg = ({ chosen, time }) => {
    const legs = this.visitors.get(chosen ?? "")?.legs ?? [];
    return legs.filter((own) => own[0] <= time).pop() ?? legs[0];
  };

  /** @type {(pen: CanvasRenderingContext2D, colour: Palette, pixel: number, view: View) => void} */
  drawRoute = (pen, colour, pixel, view) => {
    const [cells, { corner, cell }] = [this.leg(view)?.[3], this.grid];
    if (!cells) return;
    const [x, y, ...route] = cells.map((own, i) => corner[i % 2] + (own + 0.5) * cell);
    Object.assign(pen, { strokeStyle: colour("s2"), fillStyle: colour("s2"), lineWidth: 2.5 * pixel });
    pen.beginPath();
    for (let i = 0; i < route.length; i += 2) {
      pen.lineTo(route[i], route[i + 1]);
      pen.fillRect(route[i] - 2.5 * pixel, route[i + 1] - 2.5 * pixel, 5 * pixel, 5 * pixel);
    }
    for (const slope of [-7 * pixel, 7 * pixel]) {
      pen.moveTo(x - 7 * pixel, y - slope);
      pen.lineTo(x + 7 * pixel, y + slope);
    }
    pen.stroke();
  };

  /**
   * Pairs of a name and a value.
   * @type {(view: View) => string[][]}
   */
  properties = (view) => {
    const [visitor, leg] = [this.visitors.get(view.chosen ?? ""), this.leg(view)];
    if (!visitor || !leg) return [];
    return [
      ["Target", this.grid.targets[leg[1]]],
      ["Targets to come", `${leg[2]}`],
      ["Pace", `${visitor.pace.toFixed(2)} m/s`],
      ["Agility", visitor.agility.toFixed(2)],
    ];
  };
}
