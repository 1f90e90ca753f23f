export const MAIL_TRANSPORTER = Symbol('mail transporter');
