/** The packed tarball in an empty folder, with the README's examples. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, type TestContext, test } from "node:test";
import { open } from "huff-fax";
import { build, createServer } from "vite";
import { SAMPLES, WEB } from "../tools/paths.js";
import { serveFolder } from "../tools/server.js";
import { greys, visit } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "huff-fax-package-"));
after(() => rmSync(folder, { recursive: true }));

const run = (command: string, ...args: string[]) => execFileSync(command, args, { cwd: folder, encoding: "utf8" });
const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
const readme = readFileSync(join(WEB, "README.md"), "utf8");
const examples = (language: string) =>
  Array.from(readme.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms")), (match) => match[1] as string);

write("package.json", `{ "type": "module" }`);
run("npm", "pack", "--silent", WEB);
run("npm", "install", "--offline", `./${readdirSync(folder).find((name) => name.endsWith(".tgz"))}`);
cpSync(join(WEB, "site/static/samples"), folder, { recursive: true });
cpSync(join(SAMPLES, "three-pages.tif"), join(folder, "fax.tif"));

test("it brings no other package", () => {
  assert.deepEqual(
    readdirSync(join(folder, "node_modules")).filter((name) => name[0] !== "."),
    ["huff-fax"],
  );
});

test("the README's examples run in Node, and end by themselves", async () => {
  assert(examples("js").length >= 2);
  for (const example of examples("js")) {
    run(process.execPath, "--input-type=module", "--eval", example);
  }
  assert.equal((await open(readFileSync(join(folder, "fax.pdf")))).length, 3);
  assert.equal((await open(readFileSync(join(folder, "out.tif")))).length, 2);
  run(process.execPath, "--input-type=module", "--eval", `import "huff-fax/viewer";`);
});

test("they pass the type checker, without a browser's types", () => {
  const files = examples("js").map((example, index) => {
    write(`example-${index}.ts`, example);
    return `example-${index}.ts`;
  });
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--lib", "es2022", "--types", "node"];
  const tsc = join(WEB, "node_modules/typescript/bin/tsc");
  run(process.execPath, tsc, ...flags, "--typeRoots", join(WEB, "node_modules/@types"), ...files);
});

/** The README's page has a viewer, and a canvas that a script draws a PDF on. */
async function assertPageWorks(t: TestContext, url: string): Promise<void> {
  const page = await visit(t, url);
  assert((await greys(page, 1)).data.includes(0));
  await page.locator("body > canvas[width='1728']").waitFor();
}

const withoutBundler = examples("html").join("");

test("its page works with no bundler, also with the package on another origin", async (t) => {
  const [server, cdn] = [await serveFolder(folder), await serveFolder(folder, { "Access-Control-Allow-Origin": "*" })];
  t.after(() => [server, cdn].map((one) => one.close()));
  write("plain.html", withoutBundler);
  write("cdn.html", withoutBundler.replaceAll("./node_modules", `${cdn.origin}/node_modules`));
  await assertPageWorks(t, `${server.origin}/plain.html`);
  await assertPageWorks(t, `${server.origin}/cdn.html`);
  assert(cdn.requests.some((path) => path.endsWith("renderer_bg.wasm")));
});

test("its page works through Vite, built and in development", async (t) => {
  write("index.html", withoutBundler.replace(/<script type="importmap">.*?<\/script>/s, ""));
  mkdirSync(join(folder, "public"));
  for (const name of ["fax.tif", "referral.pdf"]) {
    cpSync(join(folder, name), join(folder, "public", name));
  }
  await build({ root: folder, logLevel: "error" });
  const server = await serveFolder(join(folder, "dist"));
  t.after(() => server.close());
  await assertPageWorks(t, server.origin);

  const vite = await createServer({ root: folder, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
  t.after(() => vite.close());
  await assertPageWorks(t, (await vite.listen()).resolvedUrls?.local[0] as string);
});
