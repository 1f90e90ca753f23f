import { Module } from '@nestjs/common';
import { AuditLogger } from '@sample/audit-nestjs-starter';
import { AutoConfigModule } from 'nestjs-autoconfig';
import { AuditController } from './audit.controller.js';
import { GreetingController } from './greeting.controller.js';
import { NotesModule } from './notes/notes.module.js';
import { RecentEvents } from './recent-events.js';

@Module({
  imports: [AutoConfigModule.forRoot(), NotesModule],
  controllers: [GreetingController, AuditController],
  providers: [RecentEvents, { provide: AuditLogger, useExisting: RecentEvents }],
})
export class AppModule {}
