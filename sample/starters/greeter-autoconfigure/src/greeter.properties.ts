import { IsNotEmpty } from 'class-validator';
import { ConfigurationProperties } from 'nestjs-autoconfig';

export class GreeterMessages {
  /** From 05:00. */
  @IsNotEmpty() morning: string = 'Good morning';
  /** From 12:00. */
  @IsNotEmpty() afternoon: string = 'Good afternoon';
  /** From 17:00. */
  @IsNotEmpty() evening: string = 'Good evening';
  /** From 22:00. */
  @IsNotEmpty() night: string = 'Good night';
}

@ConfigurationProperties('greeter')
export class GreeterProperties {
  /** Whether a Greeter is provided. */
  enabled: boolean = true;
  /** Who is greeted when no name is given. */
  @IsNotEmpty() userName: string = 'world';
  messages: GreeterMessages = new GreeterMessages();
}
