// Writes the playground's files, given the compiled module, where mdBook copies them from.

import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { languagesOf } from "./src/state";

const ROOT = "../..";
const OUT = `${ROOT}/book/src/playground`;
const MOST_BYTES = 2_000_000;

const module = gzipSync(readFileSync(process.argv[2] ?? ""), { level: 9 });
console.log(`The module is ${module.length.toLocaleString("en")} bytes, compressed.`);

const corpus = readdirSync(`${ROOT}/corpus`, { recursive: true, encoding: "utf8" })
  .map((path) => `corpus/${path}`)
  .filter((path) => !/\/\.|\.md$/.test(path) && statSync(`${ROOT}/${path}`).isFile())
  .sort()
  .map((path) => [path, readFileSync(`${ROOT}/${path}`, "utf8")]);

mkdirSync(OUT, { recursive: true });
writeFileSync(`${OUT}/semcheck.wasm.gz`, module);
writeFileSync(`${OUT}/corpus.json`, JSON.stringify(Object.fromEntries(corpus)));
writeFileSync(`${OUT}/languages.txt`, languagesOf(corpus.map(([path = ""]) => path)).join(" "));
const { metafile } = await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  outdir: OUT,
  bundle: true,
  metafile: true,
  minify: true,
  loader: { ".html": "text" },
});

const packages = new Set(
  Object.keys(metafile.inputs)
    .join("\n")
    .match(/^node_modules\/(@[^/]+\/)?[^/]+/gm),
);
const notices = [...packages].map(
  (path) => `\n======== ${path}\n${readFileSync(`${path}/LICENSE`, "utf8")}`,
);
writeFileSync(
  `${OUT}/notices.txt`,
  execFileSync(`${ROOT}/tools/notices`, { encoding: "utf8", maxBuffer: 1 << 26 }) +
    notices.join(""),
);

if (module.length > MOST_BYTES) throw new Error(`the module is over ${MOST_BYTES} bytes`);
