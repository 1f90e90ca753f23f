nest:
  server.multipart.max-file-size: 10MB
  datasource.migrations: { locations: dist/migrations/*.js, run: true }
  cache.ttl: 1m
  queue.default-job-options: { attempts: 5, backoff.delay: 1s, remove-on-complete: 100 }
  mail.from: documents@example.com
  s3.bucket: documents
  jwt.expires-in: 1h
  security.enabled: true
  validation: { enabled: true, whitelist: true }
  openapi.enabled: true
  management.endpoints: [health, metrics]
