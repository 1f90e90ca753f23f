server:
  port: ${PORT:3000}

greeter:
  user-name: Nest
  messages:
    morning: Rise and shine
    night: Sleep well

request-trace:
  excluded-paths: [/audit]
