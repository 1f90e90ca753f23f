greeter:
  user-name: Nest
  messages:
    morning: Rise and shine
    night: Sleep well

request-trace:
  excluded-paths: [/audit, /actuator]

nest:
  server:
    address: 127.0.0.1
  # With no URL the database is in memory. Set DATABASE_URL to move to PostgreSQL.
  datasource:
    migrations:
      locations: dist/migrations/*.js
      run: true
  openapi:
    enabled: true
  validation:
    enabled: true
    whitelist: true
