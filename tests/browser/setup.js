// Shared by the player's tests and its benchmark.

import fs from "node:fs";
import path from "node:path";

/** @type {() => string} */
export const browserPath = () => {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const places = folders.flatMap((folder) => ["chromium", "chromium-browser"].map((name) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? places.find((place) => fs.existsSync(place));
  if (!found) throw new Error("install Chromium, or name it in CHROMIUM");
  return found;
};

/**
 * The CSV of 10,000 made-up walkers, of whom `atOnce` are there at any time. Each has 100 rows, 0.4 s apart.
 * @type {(atOnce: number) => string}
 */
export const millionPoints = (atOnce) => {
  const rows = Array.from({ length: 1e6 }, (_, i) => {
    const [id, step] = [Math.floor(i / 100), i % 100];
    const time = 0.4 * (Math.floor((100 * id) / atOnce) + step);
    const [x, y] = [0.5 * (id % 2 ? step : 99 - step), 50 * ((0.618034 * id) % 1) + Math.sin(id + step / 9)];
    return `${id},${time.toFixed(1)},${(x + Math.sin(id)).toFixed(3)},${y.toFixed(3)},simulated\n`;
  });
  return `id,t,x,y,source\n${rows.join("")}`;
};
