import { run } from 'nestjs-autoconfig';
import { AppModule } from './app.module.js';

await run(AppModule);
