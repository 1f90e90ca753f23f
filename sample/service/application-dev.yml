nest:
  dev-services.enabled: true
  server.address: 127.0.0.1
  jwt.secret: this secret is public, and only for development
