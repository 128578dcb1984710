// Unpacks the positions of one set of tracks. A segment is a stretch of one track without a gap.
/* exported Reel, clamp, decode, distance */

/**
 * @typedef {{step: number, start: number, corner: number[], resolution: number, ids: string[],
 *   label_texts: string[][], segments: string, points: string, labels: string}} PackedReel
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

/** Each segment has a header of three numbers. These are their offsets. */
const [FIRST_TICK, POINT_COUNT, HEADING] = [0, 1, 2];
const HEADER_LENGTH = 3;

class Reel {
  /** @param {PackedReel} packed */
  constructor(packed) {
    this.packed = packed;
    this.headers = new Uint32Array(decode(packed.segments));
    this.points = new Uint16Array(decode(packed.points));
    this.labels = new Uint8Array(decode(packed.labels));
    /** The index of each segment's first point. */
    this.offsets = new Uint32Array(packed.ids.length + 1);
    for (let segment = 0; segment < packed.ids.length; segment++) {
      this.offsets[segment + 1] = this.offsets[segment] + this.header(segment, POINT_COUNT);
    }
  }

  /** @type {(segment: number, field: number) => number} */
  header = (segment, field) => this.headers[HEADER_LENGTH * segment + field];

  /** @type {(segment: number) => number} */
  start = (segment) => this.packed.start + this.header(segment, FIRST_TICK) * this.packed.step;

  /** @type {(segment: number) => number} */
  end = (segment) => this.start(segment) + (this.header(segment, POINT_COUNT) - 1) * this.packed.step;

  /** @type {(segment: number) => number} */
  heading = (segment) => this.header(segment, HEADING);

  /**
   * The segments of the people who are there at a time.
   * @type {(time: number) => number[]}
   */
  present = (time) => {
    const tick = (time - this.packed.start) / this.packed.step;
    const found = [];
    for (let segment = 0; segment < this.packed.ids.length && this.header(segment, FIRST_TICK) <= tick + 1e-3; segment++) {
      if (tick <= this.header(segment, FIRST_TICK) + this.header(segment, POINT_COUNT) - 1 + 1e-3) found.push(segment);
    }
    return found;
  };

  /**
   * The index of a segment's point at a time. Between two points, it has a fraction.
   * @type {(segment: number, time: number) => number}
   */
  index = (segment, time) =>
    this.offsets[segment] + clamp((time - this.start(segment)) / this.packed.step, 0, this.header(segment, POINT_COUNT) - 1);

  /** @type {(segment: number, time: number) => Point} */
  at = (segment, time) => {
    const index = this.index(segment, time);
    const [from, to, share] = [2 * Math.floor(index), 2 * Math.ceil(index), index % 1];
    const { corner, resolution } = this.packed;
    return {
      x: corner[0] + resolution * (this.points[from] * (1 - share) + this.points[to] * share),
      y: corner[1] + resolution * (this.points[from + 1] * (1 - share) + this.points[to + 1] * share),
    };
  };

  /**
   * What is shown of a chosen person, as pairs of a name and a value.
   * @type {(segment: number, time: number, centre: number[]) => string[][]}
   */
  state = (segment, time, centre) => {
    const here = this.at(segment, time);
    const [from, to] = [Math.max(this.start(segment), time - 0.2), Math.min(this.end(segment), time + 0.2)];
    const [before, after] = [this.at(segment, from), this.at(segment, to)];
    const moved = distance(before, after);
    const degrees = (Math.round((Math.atan2(after.y - before.y, after.x - before.x) * 180) / Math.PI) + 360) % 360;
    const nearest = this.present(time)
      .filter((other) => other !== segment)
      .reduce((least, other) => Math.min(least, distance(here, this.at(other, time))), Infinity);
    const texts = this.packed.label_texts[this.labels[Math.floor(this.index(segment, time))]] ?? [];
    return [
      ["Position", `${(here.x + centre[0]).toFixed(2)}, ${(here.y + centre[1]).toFixed(2)} m`],
      ["Speed", to > from ? `${(moved / (to - from)).toFixed(2)} m/s` : "unknown"],
      ["Heading", moved > 0.02 ? `${degrees}° from +x` : "none"],
      ...["Gait", "State", "Kind"].map((name, part) => [name, texts[part]]).filter(([, text]) => text),
      ["Nearest other", nearest < Infinity ? `${nearest.toFixed(2)} m` : "nobody"],
      ["Seen", `from ${this.start(segment).toFixed(1)} to ${this.end(segment).toFixed(1)} s`],
    ];
  };
}
