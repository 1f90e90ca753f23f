import { Inject, Injectable } from '@nestjs/common';
import { MAIL_TRANSPORTER } from 'nestjs-autoconfig/integrations/mail';
import type { Transporter } from 'nodemailer';

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

@Injectable()
export class Mailer {
  constructor(@Inject(MAIL_TRANSPORTER) private readonly transporter: Transporter) {}

  async send(mail: Mail): Promise<void> {
    await this.transporter.sendMail({ ...mail });
  }
}
