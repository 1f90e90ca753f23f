import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';

/** Starts a program, and waits until it prints the URL that it listens on. */
export async function listening(root, main, env = {}) {
  const child = spawn(process.execPath, [main], { cwd: root, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  let output = '';
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const found = /Listening on (http:\/\/[\d.]+:\d+)/.exec((output += chunk));
      if (found) resolve(found[1]);
    });
    exited.then(() => reject(new Error(`${root} has ended:\n${output}`)));
  });
  return { url, pid: child.pid, stop: () => (child.kill('SIGKILL'), exited) };
}

/** Sends requests down one connection without waiting, so that the server is what is measured. */
async function burst(url, { path = '/', headers = '', count }) {
  const socket = connect(new URL(url).port, '127.0.0.1').setEncoding('latin1');
  await once(socket, 'connect');
  const request = (connection) =>
    `GET ${path} HTTP/1.1\r\nHost: localhost\r\n${headers}Connection: ${connection}\r\n\r\n`;
  const start = performance.now();
  socket.write(request('keep-alive').repeat(count - 1) + request('close'));
  const text = (await socket.toArray()).join('');
  const time = performance.now() - start;
  if (text.split('HTTP/1.1 200 OK').length !== count + 1)
    throw new Error(`Not all answers were 200:\n${text.slice(0, 600)}`);
  return time;
}

/** Gives a round of requests. Two processes of one program differ by more than a percent, so each round has new ones. */
export function requestRound(starters, request) {
  const names = Object.keys(starters);
  return async () => {
    names.push(names.shift());
    const servers = [];
    try {
      for (const name of names) servers.push({ name, time: 0, ...(await starters[name]()) });
      // The first bursts let the compiler warm up.
      for (let pass = -6; pass < 10; pass++) {
        for (const server of pass % 2 ? servers : servers.toReversed()) {
          const time = await burst(server.url, request);
          if (pass >= 0) server.time += time;
        }
      }
      return Object.fromEntries(servers.map(({ name, time }) => [name, { rate: (10 * request.count * 1000) / time }]));
    } finally {
      await Promise.all(servers.map(({ stop }) => stop()));
    }
  };
}
