import { InjectQueue, Processor, WorkerHost } from '@nestjs/bullmq';
import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { Mailer, type Mail } from './mailer.js';

export abstract class Outbox {
  abstract send(mail: Mail): Promise<void>;
}

@Injectable()
export class QueuedOutbox implements Outbox {
  constructor(@InjectQueue('mail') private readonly queue: Queue<Mail>) {}

  async send(mail: Mail): Promise<void> {
    await this.queue.add('send', mail);
  }
}

@Processor('mail')
export class MailWorker extends WorkerHost {
  constructor(private readonly mailer: Mailer) {
    super();
  }

  process(job: Job<Mail>): Promise<void> {
    return this.mailer.send(job.data);
  }
}
