import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { ApiProperty } from '@nestjs/swagger';
import { IsEmail } from 'class-validator';
import { Public } from 'nestjs-autoconfig/integrations/security';
import { Outbox } from '../outbox/outbox.js';

export class SignIn {
  @ApiProperty() @IsEmail() email!: string;
}

@Controller('sign-in')
export class SignInController {
  constructor(
    private readonly jwt: JwtService,
    private readonly outbox: Outbox,
  ) {}

  /** Whoever can read the mail owns the address, so there are no passwords. */
  @Public()
  @Post()
  @HttpCode(202)
  async signIn(@Body() { email }: SignIn): Promise<void> {
    await this.outbox.send({ to: email, subject: 'Your token', text: await this.jwt.signAsync({ sub: email }) });
  }
}
