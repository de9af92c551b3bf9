import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm" };

/** Serves /pages, /node_modules and, as /bakes, the folder `bakes`, on a free loopback port. */
export async function serve(bakes) {
  const folders = new Map([
    ["pages", fileURLToPath(new URL("pages", import.meta.url))],
    ["node_modules", fileURLToPath(new URL("node_modules", import.meta.url))],
    ["bakes", bakes],
  ]);
  const server = createServer(async (request, response) => {
    try {
      // URL resolves "..", and nothing is decoded after it, so a path cannot leave its folder.
      const { pathname } = new URL(request.url, "http://localhost");
      const [, folder, ...rest] = pathname.split("/");
      const body = await readFile(join(folders.get(folder), ...rest));
      const type = TYPES[extname(pathname)] ?? "application/octet-stream";
      response.writeHead(200, { "Content-Type": type }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}
