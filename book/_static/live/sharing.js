// Taking the state away: in the address, or as a file.
const { html, button } = require("./dom.js");
const { opening, withState } = require("./state.js");
const { workbook } = require("./workbook.js");

const FILE = "network.xlsx";
const SETTLE_MS = 150; // browsers refuse a flood of changes to the address

function sharing(setup, hasAddress, change) {
  const message = html("p", { class: "message", role: "status" });
  const say = (...parts) => message.replaceChildren(...parts);
  let [state, network, timer] = [null, null, null];

  function save() {
    const href = URL.createObjectURL(workbook(network));
    html("a", { href, download: FILE }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    const command = html("code", {}, `rbo-flp solve ${FILE} --gamma ${state.gamma}`);
    const forRo = html("code", {}, "--model ro");
    say(`Saved ${FILE}. For RBO's cost, run `, command, "; for RO's, add ", forRo, ".");
  }

  async function copyLink() {
    const link = withState(location.href, state);
    try {
      await navigator.clipboard.writeText(link);
      const opens = state.view === "game" ? "this game, with your ticks" : "the page as it is now";
      say(`The link is copied. It opens ${opens}.`);
    } catch {
      say("Copy this link: ", html("code", {}, link));
    }
  }

  function remember() {
    try {
      history.replaceState(history.state, "", withState(location.href, state));
    } catch {
      // A sandboxed frame may not change its address. The page works without.
    }
  }

  const buttons = [
    hasAddress ? button("Copy link", copyLink) : null,
    button("Save network", save),
    button("Reset", () => change({ ...opening(setup), view: state.view })),
  ];
  return {
    buttons: html("div", { class: "line" }, buttons),
    message,
    say,
    update(nextState, nextNetwork) {
      clearTimeout(timer);
      if (state && hasAddress) timer = setTimeout(remember, SETTLE_MS);
      [state, network] = [nextState, nextNetwork];
      say();
    },
  };
}

module.exports = { sharing };
