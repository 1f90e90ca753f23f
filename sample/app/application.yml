server:
  port: ${PORT:3000}

greeter:
  user-name: Nest
  messages:
    morning: Rise and shine
    night: Sleep well

request-trace:
  excluded-paths: [/audit, /actuator]

nest:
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
