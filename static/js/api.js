// The browsable schema. With no validator address, Swagger UI asks nothing of any other server.
(() => {
  const domNode = document.getElementById("api-browser");

  // Its own layout expects a whole page, and would bring a second <main> and a second title.
  const inFrame = ({ React: { createElement } }) => ({
    components: {
      InFrame: ({ getComponent, specSelectors }) => {
        const names = specSelectors.loadingStatus() === "success" ? ["AuthorizeBtnContainer", "operations"] : [];
        const parts = names.map((name) => createElement(getComponent(name, true)));
        return createElement("div", { className: "swagger-ui card-body" }, createElement(getComponent("SvgAssets")), ...parts);
      },
    },
  });
  SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null, docExpansion: "none", plugins: [inFrame], layout: "InFrame" });

  // So that a keyboard can scroll a long example, and a screen reader can name each parameter.
  new MutationObserver(() => {
    for (const example of domNode.querySelectorAll("pre:not([tabindex])")) example.tabIndex = 0;
    for (const input of domNode.querySelectorAll("[data-param-name] :is(select, input):not([aria-label])")) {
      input.ariaLabel = input.closest("[data-param-name]").dataset.paramName;
    }
  }).observe(domNode, { childList: true, subtree: true });
})();
