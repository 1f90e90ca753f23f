import { AutoConfigError } from 'nestjs-autoconfig';

const description = { code: 'AUTOCONFIG_SAMPLE', summary: 'It broke', culprit: 'mailer', fix: 'mend it' } as const;

describe('AutoConfigError', () => {
  it('gives the code, the culprit, the fix and the cause', () => {
    const cause = new Error('below');
    const error = new AutoConfigError({ ...description, details: ['first', 'second'], cause });

    expect(error).toMatchObject({ code: 'AUTOCONFIG_SAMPLE', culprit: 'mailer', fix: 'mend it', cause });
    expect(error.message).toBe('It broke [AUTOCONFIG_SAMPLE]\n  first\n  second\n  Fix: mend it');
  });

  it('keeps instanceof exact for other errors and for subclasses', () => {
    class MailerError extends AutoConfigError {}

    expect(new Error('other')).not.toBeInstanceOf(AutoConfigError);
    expect(new MailerError(description)).toBeInstanceOf(AutoConfigError);
    expect(new AutoConfigError(description)).not.toBeInstanceOf(MailerError);
  });
});
