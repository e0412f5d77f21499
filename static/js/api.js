// The browsable schema. With no validator address, Swagger UI asks nothing of any other server.
(() => {
  const domNode = document.getElementById("api-browser");
  // It brings a second <main>, and examples that a keyboard could not scroll.
  new MutationObserver(() => {
    domNode.querySelector("main:not([role])")?.setAttribute("role", "none");
    for (const example of domNode.querySelectorAll("pre:not([tabindex])")) example.tabIndex = 0;
  }).observe(domNode, { childList: true, subtree: true });
  SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null, docExpansion: "none", defaultModelsExpandDepth: -1 });
})();
