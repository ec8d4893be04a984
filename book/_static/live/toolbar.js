// The top row: the choice of view, and the tools, which fold away on a phone.
const { html, button } = require("./dom.js");

const VIEWS = { models: "Compare models", game: "Play the designer" };

function toolbar(tools, change) {
  const tabs = Object.entries(VIEWS).map(([view, title]) => [
    view,
    button(title, () => change({ view })),
  ]);
  const choice = html("div", { class: "tabs", role: "group", "aria-label": "View" });
  choice.append(...tabs.map(([, tab]) => tab));
  const more = button("More", () => more.setAttribute("aria-expanded", !isUnfolded()));
  const isUnfolded = () => more.getAttribute("aria-expanded") === "true";
  more.classList.add("more");
  more.setAttribute("aria-expanded", false);
  const folding = html("div", { class: "line tools" }, tools);
  return {
    element: html("div", { class: "line top" }, choice, more, folding),
    update(state) {
      for (const [view, tab] of tabs) tab.setAttribute("aria-pressed", view === state.view);
    },
  };
}

module.exports = { toolbar };
