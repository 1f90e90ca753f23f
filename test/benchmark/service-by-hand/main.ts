import { ValidationPipe } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AppModule } from './app.module.js';

const app = await NestFactory.create(AppModule);
app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
app.enableShutdownHooks();
const openApi = new DocumentBuilder().setTitle('Documents').addBearerAuth().addSecurityRequirements('bearer').build();
SwaggerModule.setup('docs', app, () => SwaggerModule.createDocument(app, openApi));
const config = app.get(ConfigService);
await app.listen(config.getOrThrow('PORT'), config.getOrThrow('NEST_SERVER_ADDRESS'));
console.log(`Listening on ${await app.getUrl()}`);
