import { spawn } from "node:child_process";
import { once } from "node:events";
import { emptyFolder } from "./workspace.js";

/** Starts nginx with these directives in its `http` block. `files` lie beside the configuration. */
export async function spawnNginx(directives, files = {}) {
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path .;`,
  );
  const dir = emptyFolder({
    ...files,
    "nginx.conf": `daemon off; user root; master_process off; pid nginx.pid; events {}
      http { access_log off; ${paths.join(" ")}\n${directives} }`,
  });
  const args = ["-p", dir, "-c", "nginx.conf", "-e", "stderr"];
  const nginx = spawn(process.env.NGINX_PROGRAM ?? "nginx", args, { stdio: "inherit" });
  await once(nginx, "spawn");
  return nginx;
}
