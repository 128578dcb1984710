// The report in headless Chromium. CHROMIUM and FLANEUR name the two programs if they are elsewhere.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { browserPath, millionPoints } from "./setup.js";

const HOSTILE = "</script><b>";
const binary = process.env.FLANEUR ?? fileURLToPath(new URL("../../target/debug/flaneur", import.meta.url));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "flaneur-"));
const flaneur = (...words) => execFileSync(binary, words, { cwd: folder, stdio: "pipe" });
let browser;

/** Three people walk along x for 20 s. The middle one passes the view's centre at 10 s. */
const walkers = (speed, source) => {
  const rows = Array.from({ length: 603 }, (_, i) => {
    const [lane, time] = [i % 3, Math.floor(i / 3) / 10];
    return `${["ann", HOSTILE, "bo"][lane]},${time},${100 + speed * (time - 10)},${4 * lane},stroll,${source}\n`;
  });
  return `id,t,x,y,gait,source\n${rows.join("")}`;
};

before(async () => {
  fs.writeFileSync(path.join(folder, "real.csv"), walkers(1.25, "recorded"));
  fs.writeFileSync(path.join(folder, "sim.csv"), walkers(1, "simulated"));
  flaneur("eval", "compare", "real.csv", "sim.csv", "--title", HOSTILE, "--zone", `${HOSTILE}=99,3,101,5`, "-o", "report.html");
  browser = await chromium.launch({ executablePath: browserPath() });
});

after(async () => {
  await browser?.close();
  fs.rmSync(folder, { recursive: true });
});

/** Runs `use` on a page, which must log nothing and ask for nothing but itself. */
const onPage = async (name, options, use) => {
  const [page, faults] = [await browser.newPage(options), []];
  const address = pathToFileURL(path.join(folder, name)).href;
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() === address || faults.push(request.url()));
  await page.goto(address);
  await drawn(page);
  await use(page);
  await page.close();
  assert.deepEqual(faults, []);
};

const drawn = (page) => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
const clock = async (page) => parseFloat(await page.textContent("#clock"));
const pictures = async (page) => {
  await drawn(page);
  return page.$$eval("canvas", (canvases) => canvases.map((canvas) => canvas.toDataURL()));
};
const states = async (page) => {
  await drawn(page);
  return page.$$eval(".state", (lists) => lists.map((list) => [...list.querySelectorAll("dd")].map((cell) => cell.textContent)));
};
const allDiffer = (earlier, later) => assert.ok(earlier.every((picture, i) => picture !== later[i]));

test("it plays, pauses, scrubs and ends", () =>
  onPage("report.html", {}, async (page) => {
    const first = await pictures(page);
    await page.click("#play");
    await page.waitForFunction(() => parseFloat(document.getElementById("clock").textContent) > 0.5);
    await page.click("#play");
    const [paused, time] = [await pictures(page), await clock(page)];
    allDiffer(first, paused);
    await page.waitForTimeout(200);
    assert.equal(await clock(page), time);

    await page.fill("#scrub", "0");
    assert.deepEqual(await pictures(page), first);
    await page.selectOption("#speed", "100");
    await page.click("#play");
    await page.waitForFunction(() => document.getElementById("play").textContent === "Play");
    assert.equal(await clock(page), 20);
  }));

test("a click shows a person in both panels, and names stay text", () =>
  onPage("report.html", {}, async (page) => {
    await page.fill("#scrub", "10");
    await page.locator("canvas").first().click();
    const state = (speed) => [HOSTILE, "100.00, 4.00 m", speed, "0° from +x", "stroll", "4.00 m", "from 0.0 to 20.0 s"];
    assert.deepEqual(await states(page), [state("1.25 m/s"), state("1.00 m/s")]);
    await page.fill("#scrub", "14");
    assert.deepEqual((await states(page)).map(([, position]) => position), ["105.00, 4.00 m", "104.00, 4.00 m"]);
    await page.locator("canvas").first().click();
    assert.deepEqual(await states(page), [[], []]);
    assert.deepEqual([await page.textContent("h1"), await page.locator("b").count()], [HOSTILE, 0]);
  }));

test("zoom, pan and trails change both panels", () =>
  onPage("report.html", {}, async (page) => {
    await page.fill("#scrub", "10");
    const [canvas, fitted] = [page.locator("canvas").first(), await pictures(page)];
    await page.click("#zoom-in");
    allDiffer(fitted, await pictures(page));
    await canvas.hover();
    const { x, y, width, height } = await canvas.boundingBox();
    await page.mouse.down();
    await page.mouse.move(x + width / 2 + 90, y + height / 2 + 20, { steps: 3 });
    await page.mouse.up();
    await page.keyboard.down("Control");
    await page.mouse.wheel(0, -100);
    await page.keyboard.up("Control");
    assert.deepEqual(await states(page), [[], []]);
    await page.mouse.click(x + width / 2 + 90, y + height / 2 + 20);
    assert.equal((await states(page))[1][0], HOSTILE);

    await canvas.click({ position: { x: 5, y: 5 } });
    await page.click("#fit");
    assert.deepEqual(await pictures(page), fitted);
    await page.selectOption("#trails", "10");
    allDiffer(fitted, await pictures(page));
  }));

test("it fits a phone, in the dark", () =>
  onPage("report.html", { viewport: { width: 360, height: 700 }, hasTouch: true, colorScheme: "dark" }, async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const corner = await page.$eval("canvas", (canvas) => canvas.getContext("2d").getImageData(1, 1, 1, 1).data[0]);
    assert.ok(corner < 60);
    await page.fill("#scrub", "10");
    await page.locator("canvas").last().tap();
    assert.equal((await states(page))[0][0], HOSTILE);
  }));

test("a million points make a page under 15 MB that plays them all", async () => {
  fs.writeFileSync(path.join(folder, "big.csv"), millionPoints(500));
  flaneur("eval", "report", "big.csv", "-o", "big.html");
  assert.ok(fs.statSync(path.join(folder, "big.html")).size < 15e6);
  await onPage("big.html", {}, async (page) => {
    await page.fill("#scrub", "700");
    await page.click("#play");
    await page.waitForFunction(() => parseFloat(document.getElementById("clock").textContent) > 701);
    assert.match(await page.textContent("#panels figcaption"), /(49|50)\d here now$/);
  });
});

test("on the grid, it has four backgrounds and shows a visitor's target", () => {
  const shop = `attractors."${HOSTILE}" = { area = [6, 0, 9, 3], hold = 60 }`;
  const hall = "floor.outline = [0, 0, 9, 3]\nentrances.door = [0, 0, 0.3, 3]\nkinds.slow = { pace = 0.6, agility = 0.25, targets = 1 }";
  fs.writeFileSync(path.join(folder, "mall.toml"), `version = 1\nvisitors = 1\nentering = 0\n${hall}\n${shop}`);
  fs.writeFileSync(path.join(folder, "purpose.toml"), "version = 1\ngrid.purpose = 1");
  flaneur("sim", "run", "mall.toml", "--params", "purpose.toml", "--report", "mall.html", "-o", "mall.csv");
  return onPage("mall.html", {}, async (page) => {
    await page.fill("#scrub", "5");
    const seen = new Map();
    for (const background of ["zones", "rules", "visits", "comfort", "none"]) {
      await page.selectOption("#background", background);
      seen.set((await pictures(page))[0], await page.textContent(".shades"));
    }
    assert.equal(seen.size, 5);
    assert.match([...seen.values()].join("|"), /entrance.*shop\|.*Ped-4.*social force\|.*1\+.*\|.*0\.25.*\|$/);

    const [, , x, y] = fs.readFileSync(path.join(folder, "mall.csv"), "utf8").match(/^1,5\.0,.*/m)[0].split(",");
    const { centre, size } = JSON.parse(await page.textContent("#film"));
    const { width, height } = await page.locator("canvas").boundingBox();
    const scale = width / size[0];
    await page.click("canvas", { position: { x: width / 2 + scale * (x - centre[0]), y: height / 2 - scale * (y - centre[1]) } });
    assert.deepEqual((await states(page))[0].slice(-4), [HOSTILE, "1", "0.60 m/s", "0.25"]);
    await page.fill("#scrub", String(Math.floor(await page.getAttribute("#scrub", "max")) - 1));
    assert.deepEqual((await states(page))[0].slice(-4, -2), ["out by door", "0"]);
  });
});
