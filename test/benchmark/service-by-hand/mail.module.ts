import { BullModule } from '@nestjs/bullmq';
import { Global, Inject, Module, type OnApplicationShutdown } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { createTransport, type Transporter } from 'nodemailer';
import { Mailer } from './outbox/mailer.js';
import { MailWorker, Outbox, QueuedOutbox } from './outbox/outbox.js';
import { MAIL_TRANSPORTER } from './tokens.js';

@Global()
@Module({
  imports: [BullModule.registerQueue({ name: 'mail' })],
  providers: [
    {
      provide: MAIL_TRANSPORTER,
      inject: [ConfigService],
      useFactory: (config: ConfigService) =>
        createTransport(`${config.getOrThrow('NEST_MAIL_URL')}?pool=true`, { from: 'documents@example.com' }),
    },
    Mailer,
    MailWorker,
    { provide: Outbox, useClass: QueuedOutbox },
  ],
  exports: [Outbox, BullModule],
})
export class MailModule implements OnApplicationShutdown {
  constructor(@Inject(MAIL_TRANSPORTER) private readonly transporter: Transporter) {}

  onApplicationShutdown(): void {
    this.transporter.close();
  }
}
