import type { Declaration } from '../declaration.js';

export const mail: Declaration = {
  folder: 'mail',
  connects: true,
  configurations: [
    {
      name: 'MailAutoConfiguration',
      prefix: 'nest.mail',
      packages: ['nodemailer'],
      isPackageRequired: true,
      switchedOnBy: ['nest.mail'],
      tokens: ['Symbol(nestjs-autoconfig.mail-transporter)', 'SentMail'],
    },
  ],
};
