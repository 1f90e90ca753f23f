import { Logger } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';
import { ServerProperties } from './server.properties.js';

const app = await NestFactory.create(AppModule);
const { port, address } = app.get(ServerProperties);
await app.enableShutdownHooks().listen(port, address);
Logger.log(`Listening on ${await app.getUrl()}`, 'Sample');
