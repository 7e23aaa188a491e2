// The settings, and their place after the # of the page's address. A browser sends that part to no server.

export const USUAL = {
  mode: "analyse",
  topic: "reaching",
  function: "",
  solver: "regions",
  step: "0",
  quiz: false,
  perStatement: false,
  statementNumbers: false,
  entryDefinitions: false,
  testsAreExpressions: false,
  liveOut: "",
  bits: false,
  passes: "",
  assumeNoOverflow: false,
  arguments: "",
  variables: "",
  input: "",
  optimised: false,
  working: false,
  dialect: "",
  rules: "",
  program: "",
};

/** @returns {Settings | null} nothing, if the address has no settings */
export function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  if (!given.has("program")) return null;
  const entries = Object.entries(USUAL).map(([key, usual]) => [
    key,
    typeof usual === "boolean" ? given.get(key) === "true" : (given.get(key) ?? usual),
  ]);
  return Object.fromEntries(entries);
}

/** @param {Settings} settings */
export function addressOf(settings) {
  const keys = /** @type {(keyof Settings)[]} */ (Object.keys(USUAL));
  const chosen = keys.filter((key) => key === "program" || settings[key] !== USUAL[key]);
  const address = new URL(location.href);
  address.hash = new URLSearchParams(chosen.map((key) => [key, String(settings[key])])).toString();
  return address.href;
}

let pending = 0;

/**
 * Waits for a pause, since browsers limit how often an address may change.
 * @param {Settings} settings
 */
export function writeAddress(settings) {
  clearTimeout(pending);
  const before = location.href;
  // Another link may have been opened in the meantime.
  pending = window.setTimeout(() => location.href === before && history.replaceState(null, "", addressOf(settings)), 200);
}
