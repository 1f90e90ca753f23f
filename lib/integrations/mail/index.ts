export {
  MAIL_CUSTOMIZERS,
  MAIL_TRANSPORTER,
  MailAutoConfiguration,
  type MailCustomizer,
} from './mail.auto-configuration.js';
export { MailProperties } from './mail.properties.js';
export { SentMail, type SentMessage } from './sent-mail.js';
