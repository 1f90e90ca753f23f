import { program } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';
import { binary, get, mongo } from './servers.js';

const { MONGO_TEST_URL } = process.env;
const SOURCE = `import { getModelToken, MongooseModule } from '@nestjs/mongoose';
  import { Schema } from 'mongoose';
  metadata.imports.push(MongooseModule.forFeature([{ name: 'Note', schema: new Schema({ text: String }) }]));
  route('note', async (_, notes) => (await notes.findByIdAndDelete((await notes.create({ text: 'hello' })).id)).text, getModelToken('Note'));`;

// Debian has no MongoDB.
(MONGO_TEST_URL || binary('mongod') ? it : it.skip)('MongoDB is written, read, checked and closed', async () => {
  const server = MONGO_TEST_URL ? undefined : await mongo();
  try {
    const main = program(['@nestjs/mongoose', 'mongoose', '@nestjs/terminus'], SOURCE);
    const { url, stop } = await serverProcess([main], { NEST_MONGO_URL: MONGO_TEST_URL ?? server.url });
    expect([await get(`${url}/note`), await get(`${url}/actuator/health`), await stop()]).toEqual([
      [200, 'hello'],
      [200, { status: 'ok' }],
      0,
    ]);
  } finally {
    await server?.kill();
  }
});
