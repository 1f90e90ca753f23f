// This file is CommonJS in both builds, since a literal require() inside try is the one way to load an optional package
// late that bundlers both follow and forgive.

export function loadPackage(name: string): unknown {
  try {
    switch (name) {
      case 'helmet':
        return require('helmet');
      case 'compression':
        return require('compression');
      case 'cookie-parser':
        return require('cookie-parser');
      case 'hbs':
        return require('hbs');
      case 'ejs':
        return require('ejs');
      case 'pug':
        return require('pug');
      case '@fastify/compress':
        return require('@fastify/compress');
      case '@fastify/cookie':
        return require('@fastify/cookie');
      case '@fastify/multipart':
        return require('@fastify/multipart');
      case '@fastify/static':
        return require('@fastify/static');
      case '@fastify/view':
        return require('@fastify/view');
      case 'proxy-addr':
        return require('proxy-addr');
      default:
        throw new Error(`${name} is not among the packages of the web server`);
    }
  } catch (cause) {
    throw new Error(`${name} cannot be loaded: ${(cause as Error).message.split('\n')[0]}`, { cause });
  }
}
