// Unpacks one side's positions. A run is a stretch of one person's track without a gap.
/* exported Reel, clamp, decode, distance */

/**
 * @typedef {{step: number, start: number, corner: number[], grain: number, ids: string[],
 *   label_texts: string[][], runs: string, points: string, labels: string}} PackedReel
 * @typedef {{x: number, y: number}} Point
 */

/** @type {(text: string) => ArrayBuffer} */
const decode = (text) => {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
};

/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class Reel {
  /** @param {PackedReel} packed */
  constructor(packed) {
    this.packed = packed;
    this.runs = new Uint32Array(decode(packed.runs));
    this.points = new Uint16Array(decode(packed.points));
    this.labels = new Uint8Array(decode(packed.labels));
    this.offsets = new Uint32Array(packed.ids.length + 1);
    for (let run = 0; run < packed.ids.length; run++) {
      this.offsets[run + 1] = this.offsets[run] + this.runs[3 * run + 1];
    }
  }

  /** @type {(run: number) => number} */
  start = (run) => this.packed.start + this.runs[3 * run] * this.packed.step;

  /** @type {(run: number) => number} */
  end = (run) => this.start(run) + (this.runs[3 * run + 1] - 1) * this.packed.step;

  /** @type {(run: number) => number} */
  heading = (run) => this.runs[3 * run + 2];

  /** @type {(time: number) => number[]} */
  present = (time) => {
    const tick = (time - this.packed.start) / this.packed.step;
    const found = [];
    for (let i = 0; i < this.runs.length && this.runs[i] <= tick + 1e-3; i += 3) {
      if (tick <= this.runs[i] + this.runs[i + 1] - 1 + 1e-3) found.push(i / 3);
    }
    return found;
  };

  /**
   * A place in the points, which has a fraction between two of them.
   * @type {(run: number, time: number) => number}
   */
  index = (run, time) =>
    this.offsets[run] + clamp((time - this.start(run)) / this.packed.step, 0, this.runs[3 * run + 1] - 1);

  /** @type {(run: number, time: number) => Point} */
  at = (run, time) => {
    const index = this.index(run, time);
    const [from, to, share] = [2 * Math.floor(index), 2 * Math.ceil(index), index % 1];
    const { corner, grain } = this.packed;
    return {
      x: corner[0] + grain * (this.points[from] * (1 - share) + this.points[to] * share),
      y: corner[1] + grain * (this.points[from + 1] * (1 - share) + this.points[to + 1] * share),
    };
  };

  /**
   * Pairs of a name and a value.
   * @type {(run: number, time: number, centre: number[]) => string[][]}
   */
  state = (run, time, centre) => {
    const here = this.at(run, time);
    const [from, to] = [Math.max(this.start(run), time - 0.2), Math.min(this.end(run), time + 0.2)];
    const [a, b] = [this.at(run, from), this.at(run, to)];
    const degrees = (Math.round((Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI) + 360) % 360;
    const nearest = this.present(time)
      .filter((other) => other !== run)
      .reduce((least, other) => Math.min(least, distance(here, this.at(other, time))), Infinity);
    const texts = this.packed.label_texts[this.labels[Math.floor(this.index(run, time))]] ?? [];
    return [
      ["Position", `${(here.x + centre[0]).toFixed(2)}, ${(here.y + centre[1]).toFixed(2)} m`],
      ["Speed", to > from ? `${(distance(a, b) / (to - from)).toFixed(2)} m/s` : "unknown"],
      ["Heading", distance(a, b) > 0.02 ? `${degrees}° from +x` : "none"],
      ...["Gait", "State", "Kind"].map((name, part) => [name, texts[part]]).filter(([, text]) => text),
      ["Nearest other", nearest < Infinity ? `${nearest.toFixed(2)} m` : "nobody"],
      ["Seen", `from ${this.start(run).toFixed(1)} to ${this.end(run).toFixed(1)} s`],
    ];
  };
}
