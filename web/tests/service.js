import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** An update waits for its plan as long as a lease lasts, and on a crowded machine the first plan can take longer than the usual one. */
const FOR_TESTS = { V2G__WarmUp: 'false', V2G__LeaseSeconds: '90', DOTNET_TC_CallCountThreshold: '0x1000' };

/** Starts the built service on an empty database and a free loopback port. */
export async function startService(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'v2g-web-'));
  const child = spawn('dotnet', [join(root, 'src/Api/bin/Release/net10.0/V2GService.Api.dll'), '--urls', 'http://127.0.0.1:0'], {
    env: { ...process.env, V2G__DataDirectory: folder, ...FOR_TESTS, ...settings },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => line.includes('ready at') && resolve(/http:\S+/.exec(line)[0]));
    child.on('exit', () => reject(new Error('The service did not start.')));
  });
  const send = (path, body) =>
    fetch(`${url}/api/v1/${path}`, body && { method: 'POST', body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } });
  const call = async (path, body) => (await send(path, body)).json();
  return {
    url,
    send,
    call,
    async solve(request) {
      const job = `jobs/${(await call('jobs', request)).id}`;
      await (await send(`${job}/events`)).text();
      return job;
    },
    async stop() {
      child.kill('SIGKILL');
      await once(child, 'exit');
      rmSync(folder, { recursive: true });
    },
  };
}
