import { Controller, Get, Header, Logger, NotFoundException, Optional, Query } from '@nestjs/common';
import { AuditService } from '@sample/audit-nestjs-starter';
import { Greeter } from '@sample/greeter';

@Controller()
export class GreetingController {
  private readonly logger = new Logger(GreetingController.name);

  constructor(
    private readonly audit: AuditService,
    @Optional() private readonly greeter?: Greeter,
  ) {}

  @Get(['', 'greeting'])
  @Header('content-type', 'text/plain; charset=utf-8')
  greet(@Query('name') name?: string): string {
    if (!this.greeter) throw new NotFoundException('The greeter is switched off');
    this.logger.log('Greeting a visitor');
    this.audit.record(name ?? 'anonymous', 'was greeted');
    return this.greeter.greet(name);
  }
}
