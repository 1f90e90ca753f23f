export type TimeOfDay = 'morning' | 'afternoon' | 'evening' | 'night';

export interface GreeterSettings {
  readonly userName: string;
  readonly messages: Readonly<Record<TimeOfDay, string>>;
}

export class Greeter {
  constructor(private readonly settings: GreeterSettings) {}

  greet(name: string = this.settings.userName, now: Date = new Date()): string {
    return `${this.settings.messages[timeOfDay(now.getHours())]}, ${name}!`;
  }
}

function timeOfDay(hour: number): TimeOfDay {
  if (hour < 5 || hour >= 22) return 'night';
  if (hour < 12) return 'morning';
  return hour < 17 ? 'afternoon' : 'evening';
}
