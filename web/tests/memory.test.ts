import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BAD, GAP, REFERRAL, sample } from "./fixtures.js";

const built = (name: string) => new URL(`../../dist/${name}`, import.meta.url);
const { Engine }: typeof import("../dist/engine.js") = await import(built("engine.js").href);
const { sourceOf }: typeof import("../dist/source.js") = await import(built("source.js").href);

/** Nothing here waits, so no finalizer can help. A module's memory grows by 64 KiB, or by 66 bytes a file. */
async function assertNoGrowth(module: string, files: number, work: (engine: InstanceType<typeof Engine>) => void) {
  const glue = await import(built(`wasm/${module}.js`).href);
  const { memory } = glue.initSync({ module: readFileSync(built(`wasm/${module}_bg.wasm`)) });
  const engine = new Engine(glue);
  const sizeAfter = (times: number): number => {
    for (let time = 0; time < times; time++) {
      work(engine);
    }
    return memory.buffer.byteLength;
  };
  assert.equal(sizeAfter(20), sizeAfter(files));
}

test("a thousand faxes and bad files leave nothing behind", async () => {
  const file = sample("three-pages.tif");
  await assertNoGrowth("core", 1000, (engine) => {
    assert.equal(engine.page(sourceOf([file]), 2).width, 1728);
    assert.equal(engine.convert(sourceOf([file], { format: "tiff" })).pages, 3);
    assert.throws(() => engine.count(sourceOf([BAD])), /^Error: bad.tif/);
    assert.throws(() => engine.page(sourceOf([GAP]), 2), /^Error: gap.tif/);
    assert.throws(() => engine.info(sourceOf([file], { pages: "0" })), /no page number/);
  });
});

test("nor do PDFs", async () => {
  await assertNoGrowth("renderer", 100, (engine) => {
    assert.equal(engine.page(sourceOf([REFERRAL], { resolution: 50 }), 1).width, 425);
  });
});
