// The browsable schema. With no validator address, Swagger UI asks nothing of any other server.
(() => {
  const domNode = document.getElementById("api-browser");
  SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null, docExpansion: "none", defaultModelsExpandDepth: -1 });
})();
