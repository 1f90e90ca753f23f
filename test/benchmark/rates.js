import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { median } from './measure.js';

const WARM_UP_BURSTS = 100;
const BURSTS = 300;

/** In a fixed order, the garbage collector could fall into step with one server. */
const shuffled = (items) =>
  items
    .map((item) => [Math.random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

/** Starts a program, and waits until it has printed the URLs that it listens on. */
export async function listening(root, args, { env = {}, servers = 1 } = {}) {
  const child = spawn(process.execPath, args, { cwd: root, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  let output = '';
  const urls = await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const found = (output += chunk).match(/(?<=Listening on )http:\/\/[\d.]+:\d+/g);
      if (found?.length === servers) resolve(found);
    });
    exited.then(() => reject(new Error(`${root} has ended:\n${output}`)));
  });
  return { urls, pid: child.pid, stop: () => (child.kill('SIGKILL'), exited) };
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

/**
 * Gives a round of requests. `start` gets the names in an order that changes each round, and yields the processes that
 * serve them. The servers take turns in short bursts, so that a slow moment of the machine falls on all of them.
 */
export function requestRound(names, start, request) {
  return async () => {
    names = [...names.slice(1), names[0]];
    const processes = [];
    try {
      for await (const started of start(names)) processes.push(started);
      const servers = processes
        .flatMap(({ urls }) => urls)
        .map((url, index) => ({ name: names[index], url, times: [] }));
      for (let pass = -WARM_UP_BURSTS; pass < BURSTS; pass++) {
        for (const server of shuffled(servers)) {
          const time = await burst(server.url, request);
          if (pass >= 0) server.times.push(time);
        }
      }
      const rateOf = (times) => (request.count * 1000) / median(times);
      return Object.fromEntries(servers.map(({ name, times }) => [name, { rate: rateOf(times) }]));
    } finally {
      await Promise.all(processes.map(({ stop }) => stop()));
    }
  };
}
