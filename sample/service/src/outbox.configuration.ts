import { BullModule } from '@nestjs/bullmq';
import { AutoConfiguration, ConditionalOnMissingProvider } from 'nestjs-autoconfig';
import { ConditionalOnServer, redisLocation } from 'nestjs-autoconfig/starter';
import { Mailer } from './outbox/mailer.js';
import { MailWorker, Outbox, QueuedOutbox } from './outbox/outbox.js';

/** With a Redis, mail goes through a queue. */
@AutoConfiguration({
  imports: [BullModule.registerQueue({ name: 'mail' })],
  providers: [Mailer, MailWorker, { provide: Outbox, useClass: QueuedOutbox }],
})
@ConditionalOnServer(redisLocation('nest.queue'))
export class QueuedOutboxConfiguration {}

/** Without one, it is sent at once. */
@AutoConfiguration({ providers: [{ provide: Outbox, useClass: Mailer }] })
@ConditionalOnMissingProvider(Outbox)
export class DirectOutboxConfiguration {}
