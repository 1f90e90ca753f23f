import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import mongoose from 'mongoose';

const { serialize, deserialize } = mongoose.mongo.BSON;
const [OP_REPLY, OP_QUERY, OP_MSG] = [1, 2004, 2013];

/** Speaks enough of MongoDB's wire protocol for the real driver to connect, insert, find by id and ping. */
export async function mongoStandIn() {
  const documents = [];
  const sockets = new Set<Socket>();
  const answer = (command) => {
    if (command.insert) return { n: documents.push(...command.documents) };
    if (command.find) {
      const firstBatch = documents.filter(({ _id }) => _id.equals(command.filter._id));
      return { cursor: { id: mongoose.mongo.Long.ZERO, ns: `shop.${command.find}`, firstBatch } };
    }
    return {
      ismaster: true,
      isWritablePrimary: true,
      minWireVersion: 0,
      maxWireVersion: 21,
      maxBsonObjectSize: 2 ** 24,
    };
  };
  const reply = (message: Buffer) => {
    const isLegacy = message.readInt32LE(12) === OP_QUERY;
    const start = isLegacy ? message.indexOf(0, 20) + 9 : 21;
    const command = deserialize(message.subarray(start, start + message.readInt32LE(start)));
    const body = serialize({ ...answer(command), ok: 1 });
    const head = Buffer.alloc(isLegacy ? 36 : 21);
    head.writeInt32LE(head.length + body.length, 0);
    head.writeInt32LE(message.readInt32LE(4), 8);
    head.writeInt32LE(isLegacy ? OP_REPLY : OP_MSG, 12);
    if (isLegacy) head.writeInt32LE(1, 32);
    return Buffer.concat([head, body]);
  };
  const server = createServer((socket) => {
    let pending = Buffer.alloc(0);
    sockets.add(socket.on('close', () => sockets.delete(socket)).on('error', () => undefined));
    socket.on('data', (chunk) => {
      for (
        pending = Buffer.concat([pending, chunk]);
        pending.length >= 4 && pending.length >= pending.readInt32LE(0);
      ) {
        socket.write(reply(pending));
        pending = pending.subarray(pending.readInt32LE(0));
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const kill = async () => void [server.close(), sockets.forEach((socket) => socket.destroy())];
  return { url: `mongodb://127.0.0.1:${port}/shop`, port, kill };
}
