// Frames per second on pages of a million points, as a share of those of the same page at rest.
// Run `cargo build --release` and `npm ci`, and then `node benches/player.js`.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { browserPath, millionPoints } from "../tests/browser/setup.js";

const TARGET = 0.5;
const binary = fileURLToPath(new URL("../target/release/flaneur", import.meta.url));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "flaneur-"));
const [tracks, report] = ["tracks.csv", "report.html"].map((name) => path.join(folder, name));

/** @type {() => Promise<number>} */
const framesPerSecond = async () => {
  let frames = 0;
  for (const end = performance.now() + 3000; performance.now() < end; frames++) await new Promise(requestAnimationFrame);
  return frames / 3;
};

const browser = await chromium.launch({ executablePath: browserPath() });
for (const atOnce of [50, 500, 5000]) {
  fs.writeFileSync(tracks, millionPoints(atOnce));
  execFileSync(binary, ["eval", "report", tracks, "-o", report], { stdio: "ignore" });
  const page = await browser.newPage();
  await page.goto(pathToFileURL(report).href);
  await page.locator("canvas").scrollIntoViewIfNeeded();
  const resting = await page.evaluate(framesPerSecond);
  await page.click("#play");
  const playing = await page.evaluate(framesPerSecond);
  const megabytes = (fs.statSync(report).size / 1e6).toFixed(1);
  console.log(`${atOnce} at once: ${megabytes} MB, ${playing.toFixed(0)} of ${resting.toFixed(0)} frames a second`);
  if (playing < TARGET * resting) process.exitCode = 1;
  await page.close();
}
await browser.close();
fs.rmSync(folder, { recursive: true });
