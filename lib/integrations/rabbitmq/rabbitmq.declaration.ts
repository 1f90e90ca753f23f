import type { Declaration } from '../declaration.js';

export const rabbitmq: Declaration = {
  folder: 'rabbitmq',
  connects: true,
  configurations: [
    {
      name: 'RabbitMqAutoConfiguration',
      prefix: 'nest.rabbitmq',
      packages: ['@golevelup/nestjs-rabbitmq'],
      isPackageRequired: true,
      switchedOnBy: ['nest.rabbitmq'],
      tokens: ['AmqpConnection'],
    },
  ],
};
