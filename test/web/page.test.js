// The page of `slc run --html`, in Chromium. $SLC is the compiler, and $SCREENSHOTS may name a folder for pictures.
"use strict";

const assert = require("node:assert/strict");
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const root = path.join(__dirname, "../..");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "slc-page-"));
let browser;

before(async () => {
  browser = await chromium.launch({ executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim() });
});
after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

/** Runs the source on the trace and opens the page, which must ask for nothing else and throw nothing. */
async function open(context, source, trace, { status = 0, options = [], colorScheme = "light", name = "p.sl" } = {}) {
  fs.writeFileSync(path.join(folder, name), source);
  const run = spawnSync(process.env.SLC, ["run", name, "--html", "run.html", "--quiet", ...options], { cwd: folder, input: trace });
  assert.equal(run.status, status, String(run.stderr));
  const page = await browser.newPage({ colorScheme, viewport: { width: 1280, height: 720 } });
  const address = pathToFileURL(path.join(folder, "run.html")).href;
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.stack));
  page.on("request", (request) => request.url() === address || trouble.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(trouble, []);
  });
  await page.goto(address);
  return page;
}

const instant = async (page) => Number(await page.inputValue("#instant"));
const marked = (page, mark) => page.locator(`section .${mark}`).allTextContents();
const threads = async (page) => (await page.locator(".thread").allInnerTexts()).join("\n");
const valueOf = (page, name) => page.locator("#rows div", { has: page.getByText(name, { exact: true }) }).locator("span").last().textContent();
async function goTo(page, number) {
  await page.fill("#instant", String(number));
  await page.press("#instant", "Enter");
  await page.locator("#instant").blur();
}

const counter = `input go, stop, shut, step: u8;
output total: u16, spare;
def count(output sum: u16) {
  var n: u16;
  loop { n += ?step; emit sum(n); pause; }
}
def main() {
  await go;
  watch stop {
    when shut { count(total) || { pause 9; } }
  }
  await go and stop;
  emit spare;
}
`;
const counted = "-\ngo shut step=2\n2 * shut\n-\nshut stop\n-\n";

test("an instant shows each thread, what is around it, what it emitted and its variables", async (context) => {
  const page = await open(context, counter, counted);
  assert.equal(await instant(page), 7);
  assert.deepEqual(await marked(page, "at"), ["await go and stop;"]);

  await goTo(page, 3);
  assert.deepEqual(await marked(page, "at"), ["pause;", "pause 9;"]);
  assert.deepEqual(await marked(page, "calls"), ["count(total)"]);
  assert.deepEqual(await marked(page, "around"), ["watch stop", "when shut"]);
  assert.deepEqual(await marked(page, "emits"), ["emit sum(n);"]);
  assert.match(await threads(page), /emitted total=4\nin count: n = 4, sum = total/);
  assert.match(await threads(page), /pause 9 \(line 10\), until instant 11/);
  assert.equal(await valueOf(page, "total"), "4");

  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await marked(page, "at"), []);
  assert.match(await threads(page), /frozen at pause 9 \(line 10\), 6 left/);
  assert.equal(await valueOf(page, "total"), "");
  await page.click("#forward");
  assert.deepEqual(await marked(page, "fires"), ["watch stop"]);
  await page.locator(".thread").last().click();
  assert.deepEqual(await marked(page, "at"), ["pause 9;"]);
  assert.deepEqual(await marked(page, "never"), ["emit spare;"]);
});

test("the branches and the calls that still run are named and marked", async (context) => {
  const source = `input a, b;
def f(x: bool) { g(); pause; }
def g() { halt; }
def quick() { pause; }
def main() {
  quick() ||
  { f(true or false) or
    { await a or b; } }
}
`;
  const page = await open(context, source, "4 * -\n");
  assert.deepEqual(await marked(page, "at"), ["halt;", "await a or b;"]);
  assert.deepEqual(await marked(page, "calls"), ["g();", "f(true or false)"]);
  assert.deepEqual(await page.locator(".thread b").allTextContents(), ["main", "branch of line 7", "f(true or false)", "branch of line 8"]);
  assert.match(await threads(page), /^main ?waits for its branches \(line 6\)[^]*in the call of g\(\) \(line 2\)/);
});

test("the mouse and the keys choose instants", async (context) => {
  const page = await open(context, counter, counted);
  const { width } = await page.locator("#traces").boundingBox();
  await page.click("#traces", { position: { x: (width * 1.5) / 7, y: 2.5 * 22 } });
  assert.equal(await instant(page), 2);
  for (const [key, expected] of [["n", 5], ["n", 6], ["p", 5], ["p", 2], ["Home", 1], ["ArrowLeft", 1], ["End", 7], ["ArrowRight", 7]]) {
    await page.keyboard.press(key);
    assert.equal(await instant(page), expected, key);
  }
  await page.goto(`${page.url()}#4`);
  await page.waitForFunction("document.getElementById('instant').value === '4'");
});

test("a failed expectation and a fault open at their instant", async (context) => {
  const failed = await open(context, counter, "-\ngo shut step=2\nshut / total=5\n-\n", { status: 1 });
  assert.equal(await instant(failed), 3);
  assert.match(await failed.textContent("#failure"), /total is 4, not 5/);

  const source = "input d: u8;\noutput o: i32;\ndef main() {\n  pause 2;\n  let x = 6 / ?d;\n  emit o(x);\n}\n";
  const faulted = await open(context, source, "9 * -\n", { status: 1 });
  assert.equal(await instant(faulted), 3);
  assert.deepEqual(await marked(faulted, "fault"), ["let x = 6 / ?d;"]);
  assert.match(await faulted.textContent("#failure"), /divided by zero/);
});

test("source text stays text", async (context) => {
  const source = '// </script><img src="x"> &amp; {{data}} \u00E9\noutput o; /* <!--\n*/ def main() { if 1<2 { emit o; } }';
  const page = await open(context, source, "/ # </pre><b>\n", { status: 1, name: "<i>&.sl" });
  assert.equal(await page.textContent("section pre"), source);
  assert.equal(await page.title(), "<i>&.sl");
  assert.equal(await page.locator("img, i, #failure b").count(), 0);
});

test("a long run shows every instant as the trace has it", async (context) => {
  const source = fs.readFileSync(path.join(root, "bench/programs/servo.sl"), "utf8");
  const options = ["--random", "30000", "--hold", "3"];
  const page = await open(context, source, "", { options });
  assert.ok((await page.locator("script.chapter").count()) > 3);
  const lines = execFileSync(process.env.SLC, ["run", "p.sl", ...options], { cwd: folder, encoding: "utf8", maxBuffer: 1 << 26 }).split("\n");
  const starts = JSON.parse(await page.textContent("script.summary")).chapters;
  for (const number of [1, starts[1] - 1, starts[1], starts[2] + 1, 30000]) {
    await goTo(page, number);
    const result = lines[number - 1].match(/result=(\d+)/)?.[1] ?? "";
    assert.equal(await valueOf(page, "result"), result);
    assert.equal((await threads(page)).match(/result=(\d+)/)?.[1] ?? "", result);
    assert.match(await threads(page), /^main/);
  }
  await page.click("#whole");
});

test("idle instants, no instants and very many threads", async (context) => {
  const sleeper = await open(context, "output o; def main() { pause 2000000000; emit o; }", "2000000000 * -\n/ o\n");
  assert.equal(await valueOf(sleeper, "o"), "\u25CF");
  await goTo(sleeper, 1000000000);
  assert.match(await threads(sleeper), /until instant 2000000001/);

  assert.equal(await threads(await open(context, counter, "")), "");
  const crowd = await open(context, "input k[500]; def main() { par i in 0..1500 { await k[i % 500]; } }", "-\n");
  assert.match(await crowd.textContent("#threads"), /And 501 more threads/);
  assert.match(await crowd.textContent("#omitted"), /100 signals are left out/);
});

for (const colorScheme of ["light", "dark"])
  test(`the waveform is drawn in ${colorScheme} colours`, async (context) => {
    const source = fs.readFileSync(path.join(root, "examples/oven.sl"), "utf8");
    const warming = [700, 715, 733, 749, 762, 772, 780, 786, 790, 793, 795, 797, 798].map((t) => `3 * temperature=${t}\n`);
    const page = await open(context, source, `2 * -\nstart\n${warming.join("")}stop temperature=799\n4 * -\n`, { colorScheme, name: "oven.sl" });
    await goTo(page, 31);
    const paper = await page.evaluate("getComputedStyle(document.body).backgroundColor");
    assert.equal(paper === "rgb(255, 255, 255)", colorScheme === "light");
    const heaterRow = "document.getElementById('traces').getContext('2d').getImageData(0, 3 * 22, 60, 20).data";
    assert.ok(await page.evaluate(`${heaterRow}.filter((byte) => byte > 0).length > 400`));
    await page.setViewportSize({ width: 1280, height: 480 });
    if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${colorScheme}.png`) });
  });
