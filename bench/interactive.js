// Times what a person waits for: the language server after a key, and the page of a run. Prints rows for bench/run.
// usage: node bench/interactive.js SLC FOLDER
"use strict";

const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("../test/web/node_modules/playwright-core");

const [slc, folder] = process.argv.slice(2);
const programs = path.join(__dirname, "programs");

/** @param {() => unknown} action */
async function medianMilliseconds(action) {
  const times = [];
  for (let round = 0; round < 9; ++round) {
    const start = performance.now();
    await action();
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[4];
}

/**
 * @param {string} what
 * @param {number} time
 * @param {string} baseline
 * @param {number} baseTime
 */
function row(what, time, baseline, baseTime) {
  console.log(`| ${what} | ${time.toFixed(0)} | ${baseline} | ${baseTime.toFixed(0)} | ${(time / baseTime).toFixed(1)} |`);
}

/** @param {number} lines */
function sourceOf(lines) {
  /** @param {number} k */
  const stage = (k) => `def stage${k}(input level: i16, output drive: u8) {
  var total: i32;
  watch stop or ?level > ${k} {
    loop { await level(x); total += x; emit drive(u8(total >> 4)); pause; }
  } else {
    { await start; } || { pause ${k + 1}; }
  }
  emit done;
}
`;
  const stages = [...Array(lines / 10).keys()];
  const calls = stages.map((k) => `  stage${k}(sensor, motor);\n`).join("");
  return `input start, stop, sensor: i16;\noutput done, motor: u8;\n${stages.map(stage).join("")}def main() {\n${calls}}\n`;
}

async function timeEdits() {
  const file = path.join(folder, "edited.sl");
  const text = sourceOf(2000);
  fs.writeFileSync(file, text);
  const check = await medianMilliseconds(() => execFileSync(slc, ["check", file]));

  const server = spawn(slc, ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
  /** @param {object} message */
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  /** @param {object} message */
  const diagnosticsAfter = async (message) => {
    send(message);
    for (let heard = ""; !heard.includes("publishDiagnostics"); ) heard += await once(server.stdout, "data");
  };
  const uri = pathToFileURL(file).href;
  send({ id: 1, method: "initialize", params: {} });
  await diagnosticsAfter({ method: "textDocument/didOpen", params: { textDocument: { uri, version: 0, text } } });
  let version = 0;
  for (const [what, typed] of [["is correct", "  pause;"], ["is half typed", "  watch sto { emit mot("]]) {
    const time = await medianMilliseconds(() => {
      const contentChanges = [{ text: text.replace("  var total: i32;\n  watch stop or ?level > 100 ", `${typed}\n$&`) }];
      return diagnosticsAfter({ method: "textDocument/didChange", params: { textDocument: { uri, version: ++version }, contentChanges } });
    });
    row(`Diagnostics after an edit of 2,000 lines that ${what}`, time, "`slc check`", check);
  }
  server.stdin.end();
}

async function timePages() {
  const browser = await chromium.launch({ executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim() });
  /**
   * @param {string} name
   * @param {number} instants
   */
  const opening = (name, instants) => {
    const file = path.join(folder, "run.html");
    execFileSync(slc, ["run", path.join(programs, `${name}.sl`), "--random", String(instants), "--hold", "4", "--quiet", "--html", file]);
    return medianMilliseconds(async () => {
      const page = await browser.newPage();
      await page.goto(pathToFileURL(file).href);
      await page.evaluate("new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))");
      await page.close();
    });
  };
  for (const name of ["washer", "servo", "elevator"])
    row(`Opening the page of 100,000 instants of ${name}`, await opening(name, 100000), "100 instants", await opening(name, 100));
  await browser.close();
}

timeEdits().then(timePages);
