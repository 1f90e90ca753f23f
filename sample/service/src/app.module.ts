import { Module } from '@nestjs/common';
import { AutoConfigModule } from 'nestjs-autoconfig';
import { DocumentsModule } from './documents/documents.module.js';
import { DirectOutboxConfiguration, QueuedOutboxConfiguration } from './outbox.configuration.js';
import { SignInController } from './sign-in/sign-in.controller.js';

@Module({
  imports: [
    AutoConfigModule.forRoot({ include: [QueuedOutboxConfiguration, DirectOutboxConfiguration] }),
    DocumentsModule,
  ],
  controllers: [SignInController],
})
export class AppModule {}
