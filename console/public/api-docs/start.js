window.SwaggerUIBundle({
  url: '/api/openapi.json',
  domNode: document.querySelector('main'),
  // By default it sends the document's address to a public validator.
  validatorUrl: null,
  docExpansion: 'none',
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  tryItOutEnabled: true,
});
